# Offpeak sends the day's changes as a batch in the evening, and turns the answers into issues overnight.
name: Offpeak

on:
  schedule:
    # In UTC, unless you add `timezone:` to each. They are off the hour, when GitHub drops fewer runs.
    - cron: "17 21 * * *" # Submit. If you change this time, change it in `mode` below too.
    - cron: "17 23,1,3,5,7,12 * * *" # Collect. Each looks once, and leaves no runner waiting.
  workflow_dispatch:
    inputs:
      mode:
        description: Submit new work, or collect answers
        type: choice
        options: [submit, collect]
        default: submit
      dry-run:
        description: Only show what would be done
        type: boolean
        default: false

permissions:
  actions: read # to find the state, which is kept in workflow artifacts
  contents: read
  issues: write
  security-events: write # to put security findings in code scanning

# Runs share their state, so they take turns. Without the queue, a collect could displace a waiting submit.
concurrency:
  group: offpeak
  queue: max

jobs:
  offpeak:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: OWNER/offpeak@v1
        with:
          mode: ${{ inputs.mode || (github.event.schedule == '17 21 * * *' && 'submit' || 'collect') }}
          dry-run: ${{ inputs.dry-run }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }} # or openai-api-key
          state-key: ${{ secrets.OFFPEAK_STATE_KEY }} # needed in a public repository: openssl rand -base64 32
