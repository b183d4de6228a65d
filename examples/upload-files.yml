# Runs the jobs in .github/offpeak.yml, and keeps their outputs as an artifact of the run that finishes them.
# Whoever can read the repository can download it.
# Copy this file to .github/workflows/, and put the Action's address in place of OWNER/offpeak@v1.
name: Offpeak

on:
  schedule:
    - cron: "17 19 * * *" # submit
    - cron: "17 1,5,11 * * *" # collect
  workflow_dispatch:
    inputs:
      mode:
        type: choice
        options: [submit, collect]

permissions:
  actions: read # the state of earlier runs
  contents: read
  issues: write # the dashboard, which shows spend and failed rows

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
      - id: offpeak
        uses: OWNER/offpeak@v1
        with:
          mode: ${{ inputs.mode || (github.event.schedule == '17 19 * * *' && 'submit' || 'collect') }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }}
          state-key: ${{ secrets.OFFPEAK_STATE_KEY }} # the state holds the answers; this encrypts it
      # In either mode, since a submit that has every answer already writes the output too.
      - if: ${{ !cancelled() && steps.offpeak.outputs.files != '' }}
        uses: actions/upload-artifact@v7
        with:
          name: results
          path: ${{ steps.offpeak.outputs.files }}
