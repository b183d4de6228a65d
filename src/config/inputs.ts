// The Action's inputs, the CLI's flags and the library's options. action.yml, --help and docs/reference.md come from this.
import type * as z from 'zod';
import { OffpeakError } from '../basics/errors.js';
import { didYouMean } from '../basics/nearest.js';
import { clip, oneLine } from '../basics/plain-text.js';
import { type CamelKeys, camelCase } from './section.js';
import * as value from './values.js';

export type Place = 'action' | 'plan' | 'submit' | 'collect' | 'run' | 'status' | 'cancel';

export interface InputDefinition {
  schema: z.ZodType;
  /** Stands for the value in `--help`. A switch has none. */
  argument?: string;
  meaning: string;
  /** In words: a default is applied only after the config file has had its say. */
  fallback?: string;
  places: readonly Place[];
}

const CHOOSING = ['action', 'plan', 'submit', 'run'] as const;
const COLLECTING = ['collect', 'run'] as const;
const COMMANDS = ['plan', 'submit', 'collect', 'run', 'status', 'cancel'] as const;
const EVERYWHERE = ['action', ...COMMANDS] as const;
const ACTION = ['action'] as const;

export const INPUTS = {
  mode: {
    schema: value.oneOf(['submit', 'collect']),
    meaning:
      '`submit` plans and sends. `collect` reads ended batches, sends follow-up rounds and retries, and publishes.',
    places: ACTION,
  },
  jobs: {
    schema: value.names,
    argument: 'names',
    meaning: 'Job names, separated by commas or newlines.',
    fallback: "the config's jobs, else `review`",
    places: EVERYWHERE,
  },
  config: {
    schema: value.word,
    argument: 'file',
    meaning: 'Path of the config file.',
    fallback: '`.github/offpeak.yml` (or `.yaml`), if there',
    places: EVERYWHERE,
  },
  provider: {
    schema: value.provider,
    argument: 'name',
    meaning: '`anthropic`, `openai`, `azure`, `ollama`, or `sandbox` for sample answers with no key.',
    fallback: 'the one with a key; `anthropic` if both or none',
    places: EVERYWHERE,
  },
  model: {
    schema: value.word,
    argument: 'id',
    meaning: "A model id, or a name from the config's `models`. It replaces every job's `model`.",
    fallback: '`claude-sonnet-5-5` or `gpt-6.2-sol`',
    places: EVERYWHERE,
  },
  'anthropic-api-key': {
    schema: value.word,
    meaning: "Anthropic's key.",
    fallback: '`ANTHROPIC_API_KEY`',
    places: ACTION,
  },
  'openai-api-key': { schema: value.word, meaning: "OpenAI's key.", fallback: '`OPENAI_API_KEY`', places: ACTION },
  'github-token': {
    schema: value.word,
    meaning: 'Reads state and history, and publishes.',
    fallback: "the workflow's own token",
    places: ACTION,
  },
  since: {
    schema: value.since,
    argument: 'when',
    meaning: 'Take what changed since a ref, a date or a duration (`24h`, `7d`).',
    fallback: 'the last commit submitted; on a first run `24h`',
    places: CHOOSING,
  },
  all: { schema: value.flag, meaning: 'Take every file, changed or not.', places: CHOOSING },
  include: {
    schema: value.globs,
    argument: 'glob',
    meaning: 'Globs of the files to take, one a line or one a flag.',
    fallback: 'code, scripts, SQL, and CI, container and infrastructure files',
    places: CHOOSING,
  },
  exclude: {
    schema: value.globs,
    argument: 'glob',
    meaning: 'Globs of the files to leave out, one a line or one a flag.',
    places: CHOOSING,
  },
  limit: {
    schema: value.rowLimit,
    argument: 'rows',
    meaning: 'Try your own jobs on their first rows. Those answers count towards the full run.',
    places: CHOOSING,
  },
  'max-cost': {
    schema: value.dollars,
    argument: 'dollars',
    meaning: 'US dollars that one submit may spend, its follow-up rounds and retries included.',
    fallback: '`5`',
    places: CHOOSING,
  },
  'dry-run': {
    schema: value.flag,
    meaning: 'Show the plan, or what would be published. Send, save and post nothing.',
    places: ['action', 'submit', ...COLLECTING],
  },
  'wait-minutes': {
    schema: value.amountOf('minutes'),
    argument: 'minutes',
    meaning: 'How long to wait for batches.',
    fallback: '`collect` looks once; `run` waits until all is done',
    places: ['action', ...COLLECTING],
  },
  'state-name': {
    schema: value.stateName,
    argument: 'name',
    meaning: 'Names the state, its issues and its branches; one for each shard of a monorepo.',
    fallback: '`offpeak-state`',
    places: EVERYWHERE,
  },
  'state-key': {
    schema: value.text,
    meaning:
      'Secret that encrypts and authenticates the state. To change it give two lines: the first writes, either reads.',
    places: ACTION,
  },
  'state-dir': {
    schema: value.word,
    argument: 'folder',
    meaning: 'Where state is kept.',
    fallback: "`.offpeak` in the repository's root",
    places: COMMANDS,
  },
  out: {
    schema: value.word,
    argument: 'folder',
    meaning: "Write the exact requests there, in the provider's own line format.",
    places: ['plan'],
  },
  repo: {
    schema: value.word.regex(/^[\w-]+\/(?!\.+$)[\w.-]+$/, { error: 'must be written as owner/name.' }),
    argument: 'owner/name',
    meaning: 'Also publish to this repository on GitHub, with `GITHUB_TOKEN`.',
    places: COLLECTING,
  },
  apply: { schema: value.flag, meaning: 'Write the proposed tests and docs into the work tree.', places: COLLECTING },
  patch: { schema: value.word, argument: 'file', meaning: 'Save the proposed changes as a patch.', places: COLLECTING },
  sarif: {
    schema: value.word,
    argument: 'file',
    meaning: 'Save the open security findings as SARIF.',
    places: COLLECTING,
  },
} satisfies Record<string, InputDefinition>;

export type Inputs = CamelKeys<{ [Name in keyof typeof INPUTS]?: z.output<(typeof INPUTS)[Name]['schema']> }>;

export function inputsAt(place: Place): [name: string, definition: InputDefinition][] {
  return Object.entries<InputDefinition>(INPUTS).filter(([, { places }]) => places.includes(place));
}

/**
 * Checks values keyed in camel case. Empty text counts as not given, as an unset workflow expression arrives that way.
 * `spell` gives a name as its user typed it.
 */
export function readInputs(given: Record<string, unknown>, place: Place, spell: (name: string) => string): Inputs {
  const known = new Map(inputsAt(place).map(([name, { schema }]) => [camelCase(name), { name, schema }]));
  const inputs: Record<string, unknown> = {};
  for (const [key, raw] of Object.entries(given)) {
    if (raw === undefined || (typeof raw === 'string' && raw.trim() === '')) continue;
    const input = known.get(key);
    if (!input) {
      const hint = didYouMean(key, [...known.keys()]);
      throw new OffpeakError('bad-option', `\`${clip(oneLine(key), 60)}\` is not an option of ${place}.${hint}`);
    }
    inputs[key] = readInput<unknown>(input.schema, raw, spell(input.name));
  }
  return inputs;
}

export function readInput<Value>(schema: z.ZodType<Value>, given: unknown, name: string): Value {
  const result = schema.safeParse(given);
  if (!result.success) throw new OffpeakError('bad-option', `${name} ${result.error.issues[0]?.message}`);
  return result.data;
}
