# One agent for each question. All of them share one batch a turn.
#   offpeak run --config offpeak.yml --provider sandbox
jobs:
  replies:
    table: questions.csv
    id: id
    module: ./support.mjs
    max-tokens: 2000
    output: out/replies.csv
