# Written by `npm run generate` from src/config/inputs.ts and src/action/outputs.ts.
name: Offpeak
description: Nightly code review, and any other language-model work that can wait, at batch prices
branding:
  icon: moon
  color: purple
inputs:
  mode:
    description: "`submit` plans and sends. `collect` reads ended batches, sends follow-up rounds and retries, and publishes."
    required: true
  jobs:
    description: "Job names, separated by commas or newlines. Default: the config's jobs, else `review`."
  config:
    description: "Path of the config file. Default: `.github/offpeak.yml` (or `.yaml`), if there."
  provider:
    description: "`anthropic`, `openai`, `azure`, `ollama`, or `sandbox` for sample answers with no key. Default: the one
      with a key; `anthropic` if both or none."
  model:
    description: "A model id, or a name from the config's `models`. It replaces every job's `model`. Default:
      `claude-sonnet-5-5` or `gpt-6.2-sol`."
  anthropic-api-key:
    description: "Anthropic's key. Default: `ANTHROPIC_API_KEY`."
  openai-api-key:
    description: "OpenAI's key. Default: `OPENAI_API_KEY`."
  github-token:
    description: "Reads state and history, and publishes. Default: the workflow's own token."
    default: ${{ github.token }}
  since:
    description: "Take what changed since a ref, a date or a duration (`24h`, `7d`). Default: the last commit submitted; on
      a first run `24h`."
  all:
    description: Take every file, changed or not.
  include:
    description: "Globs of the files to take, one a line or one a flag. Default: code, scripts, SQL, and CI, container and
      infrastructure files."
  exclude:
    description: Globs of the files to leave out, one a line or one a flag.
  limit:
    description: Try your own jobs on their first rows. Those answers count towards the full run.
  max-cost:
    description: "US dollars that one submit may spend, its follow-up rounds and retries included. Default: `5`."
  dry-run:
    description: Show the plan, or what would be published. Send, save and post nothing.
  wait-minutes:
    description: "How long to wait for batches. Default: `collect` looks once; `run` waits until all is done."
  state-name:
    description: "Names the state, its issues and its branches; one for each shard of a monorepo. Default: `offpeak-state`."
  state-key:
    description: "Secret that encrypts and authenticates the state. To change it give two lines: the first writes, either reads."
outputs:
  status:
    description: "submit: `submitted` or `idle`. collect: `pending` while anything is in flight or waiting for a retry, else
      `done` if this run finished work, else `idle`. A dry run: `planned`. A failed step: `failed`."
  batch-ids:
    description: JSON array of the batches that this run created.
  requests:
    description: Requests that this run sent.
  cost:
    description: US dollars billed for the answers that this run read, with six decimals.
  findings:
    description: Open findings.
  failed:
    description: "Items that this run gave up on: refused, cut off, or failed for good."
  issues:
    description: JSON array of the URLs of the issues that this run created.
  pull-requests:
    description: JSON array of the URLs of the pull requests that this run created.
  report:
    description: Path of the run's report, as JSON.
  files:
    description: The `output` files that this run wrote, one a line, for a later step to upload or commit.
runs:
  using: node24
  main: scripts/launch-action.cjs
