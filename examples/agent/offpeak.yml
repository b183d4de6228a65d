# One agent for each question. All of them share one batch a turn.
# The module imports offpeak and zod. In a copy of this folder, install them first; `npm pack` makes the tarball.
#   npm install path/to/offpeak-*.tgz zod
#   offpeak run --config offpeak.yml --provider sandbox
jobs:
  replies:
    table: questions.csv
    id: id
    module: ./support.mjs
    max-tokens: 2000
    output: out/replies.csv
