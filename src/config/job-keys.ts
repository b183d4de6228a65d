import * as z from 'zod';
import { isObject, type JsonObject } from '../basics/json.js';
import { flag, globs, names, oneOf, text, whole, word } from './values.js';

export const jsonObject = z.custom<JsonObject>(isObject, { error: 'must hold keys and values.' });

/** Every job takes these, and the top level gives their defaults. */
export const COMMON_KEYS = {
  model: word.describe("A model id, or a name from `models`. Default: the provider's usual model."),
  'fallback-model': word.describe('Gets one try at a request that `model` refuses.'),
  include: globs.describe("Globs of the files to take. A file must match the top level's list and the job's."),
  exclude: globs.describe("Globs of the files to leave out. A job's list adds to the top level's."),
  instructions: text.describe('Added to the system prompt.'),
  'max-tokens': whole(1, 1_000_000).describe(
    'Output tokens for the first try of each step. Default: 8000, and 16000 for `tests` and `docs`.',
  ),
  effort: oneOf(['low', 'medium', 'high', 'xhigh', 'max']).describe('How hard the model thinks. Default: `medium`.'),
};

/** Jobs that make findings take these, and the top level gives their defaults. */
export const FINDING_KEYS = {
  verify: flag.describe('Whether a second round challenges each new finding. Default: `true`.'),
  'verify-model': word.describe("The second round's model. Default: the job's model."),
  'issue-severity': oneOf(['critical', 'high', 'medium', 'low']).describe(
    'The least severity that gets an issue of its own. Default: `high`.',
  ),
  'max-issues': whole(0, 1000).describe("Caps a job's open issues; other findings wait on the dashboard. Default: 10."),
  backlog: flag.describe('Spend what is left of the budget on files never reviewed. Default: `false`.'),
};

export const REFACTOR_KEYS = {
  description: text.describe('What the refactoring was meant to do. The job cannot run without it.'),
};

export const LICENSES_KEYS = {
  allow: names.describe('SPDX ids of the licences that are allowed. The job cannot run without them.'),
};

export const TESTS_KEYS = {
  framework: oneOf(['vitest', 'jest', 'node:test', 'pytest', 'go']).describe('Default: detected for each package.'),
  command: word.describe(
    'Runs one new test file, named by `{file}`. It runs code that a model wrote, so confine it. Default: tests are not run.',
  ),
  'timeout-seconds': whole(1, 3600).describe('The time limit for one run of `command`. Default: 120.'),
  'pass-env': names.describe('Names of further environment variables that `command` may see.'),
};

/** A program hands over what `defineJob` returned; a config file names the module that exports it. */
function isDefinition(value: unknown): value is object {
  return typeof value === 'function' || (isObject(value) && typeof value.run === 'function');
}

const jobModule = z.custom<string | object>((value) => isDefinition(value) || (typeof value === 'string' && value), {
  error: 'must be the path of a module.',
});

export const OWN_KEYS = {
  table: word.describe('Input: a CSV, TSV, JSON or JSON Lines file, or a glob of them.'),
  files: globs.describe('Input: globs of files. Each is a row with the columns `path` and `content`.'),
  requests: word.describe("Input: a ready batch file in either provider's format. Its bodies are sent unchanged."),
  module: jobModule.meta({ type: 'string', description: 'A module whose default export is made with `defineJob`.' }),
  encoding: word.describe("The table's encoding, such as `windows-1252`. Default: detected."),
  delimiter: z
    .string({ error: 'must be one character, in quotes.' })
    .transform((value) => (/^(tab|\\t)$/i.test(value) ? '\t' : value))
    .refine((value) => /^[^"\r\n]$/.test(value), { error: 'must be one character, such as ";", or the word tab.' })
    .describe('The character between cells, or `tab`. Default: detected.'),
  'header-line': whole(1, 1_000_000).describe("The line of the table's header, counted from 1. Default: detected."),
  id: word.describe('The column that names a row in reports.'),
  system: text.describe('The system prompt.'),
  prompt: text.describe("The question about one row. `{name}` stands for that row's cell in the column `name`."),
  'prompt-file': word.describe('A file that holds the prompt.'),
  'prompt-ref': word.describe('A commit, tag or branch at which to read `prompt-file`.'),
  schema: z
    .custom<JsonObject>(isObject, { error: 'must hold a JSON Schema, written out here. A path is not read.' })
    .meta({ type: 'object', description: 'JSON Schema of an answer. Its fields become columns.' }),
  'group-by': word.describe('The column whose values make the groups of `reduce` or `rank`.'),
  reduce: text.describe('A prompt that folds many rows into one answer. `{items}` stands for them.'),
  rank: text.describe('How to order the rows, such as `most urgent first`.'),
  top: whole(1, 1_000_000).describe('Keep only this many of the best rows of a ranking.'),
  bottom: whole(1, 1_000_000).describe('Keep only this many of the worst rows of a ranking.'),
  'batch-size': whole(2, 1_000_000).describe(
    'Most rows in one request of `reduce` or `rank`. Default: as many as fit.',
  ),
  output: word.describe('Where the results go: a `.csv`, `.tsv`, `.json`, `.jsonl` or `.md` file.'),
  'pull-request': flag.describe('Also propose `output` in a pull request. Default: `false`.'),
};
