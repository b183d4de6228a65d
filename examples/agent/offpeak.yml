# One agent for each question. All of them share one batch a turn.
# In this folder:
#   offpeak run --config offpeak.yml --provider sandbox
# A copy outside the clone first needs what the module imports. `npm pack` makes the tarball.
#   npm install path/to/offpeak-*.tgz zod
jobs:
  replies:
    table: questions.csv
    id: id
    module: ./support.mjs
    max-tokens: 2000
    output: out/replies.csv
