import { INPUTS, type InputDefinition } from '../config/inputs.js';
import * as value from '../config/values.js';

export const COMMANDS = [
  {
    name: 'plan',
    summary: 'Show what would be sent and its cost. No key, no network.',
    examples: ['plan --since 7d', 'plan --all --include "src/**" --out requests'],
  },
  {
    name: 'submit',
    summary: 'Send what changed as batches, and return at once.',
    examples: ['submit --jobs review,security --max-cost 2'],
  },
  {
    name: 'collect',
    summary: 'Read ended batches, send follow-up rounds, and report.',
    examples: ['collect --wait-minutes 30', 'collect --apply'],
  },
  {
    name: 'run',
    summary: 'Submit, then collect until done. Safe to interrupt.',
    examples: ['run --provider sandbox --all', 'run --since main --sarif findings.sarif'],
  },
  { name: 'status', summary: 'List what is in flight.', examples: ['status --json'] },
  { name: 'cancel', summary: 'Cancel what is in flight.', examples: ['cancel'] },
  {
    name: 'init',
    summary: 'Write the workflow and a commented config.',
    examples: ['init --uses OWNER/offpeak@v1 --jobs review,security,docs'],
  },
] as const;

export const INIT_FLAGS = {
  uses: {
    schema: value.word.regex(/^(?:[\w-]+\/[\w./-]+@[\w./+-]+|\.\/[\w./-]*)$/, {
      error: 'must be written as owner/repository@ref, or as ./folder.',
    }),
    argument: 'owner/repo@ref',
    meaning: 'Where the workflow finds the Action.',
    fallback: '`OWNER/offpeak@v1`, for you to replace',
  },
  jobs: { ...INPUTS.jobs, meaning: 'Built-in jobs to set up, separated by commas.', fallback: '`review`' },
  provider: {
    schema: value.oneOf(['anthropic', 'openai']),
    argument: 'name',
    meaning: 'Whose key the workflow passes on: `anthropic` or `openai`.',
    fallback: INPUTS.provider.fallback,
  },
  force: { schema: value.flag, meaning: 'Replace the workflow and the config if they exist.' },
} satisfies Record<string, Omit<InputDefinition, 'places'>>;

export const EPILOGUE = `
Try it with no key:
  offpeak run --provider sandbox --all

Keys come from the environment: ANTHROPIC_API_KEY or OPENAI_API_KEY.
Exit codes: 0 fine (pending too), 1 failed, 2 wrong usage or config.`;
