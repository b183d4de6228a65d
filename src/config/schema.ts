// The config file. The JSON Schema for editors and docs/reference.md are generated from this.
import * as z from 'zod';
import { isObject } from '../basics/json.js';
import { likelyMeant } from '../basics/nearest.js';
import {
  COMMON_KEYS,
  FINDING_KEYS,
  jsonObject,
  LICENSES_KEYS,
  OWN_KEYS,
  REFACTOR_KEYS,
  TESTS_KEYS,
} from './job-keys.js';
import { section } from './section.js';
import * as value from './values.js';

function isPlainUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return (
    !!url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !/key|token|sig/i.test(url.search)
  );
}

const perMillion = value.amountOf('US dollars per million tokens');

const modelSchema = section({
  provider: value.provider.describe('Whose API the model speaks. Default: told from its id.'),
  id: value.word.describe("The provider's id for it, or the Azure deployment. Default: the entry's name."),
  'base-url': value.word
    .refine(isPlainUrl, { error: 'must be an http or https URL with no password or key in it.' })
    .describe("The service's address, when it is not the provider's own."),
  'api-key-env': value.variable.describe('The environment variable that holds its key.'),
  price: section({
    input: perMillion.describe('For input tokens.'),
    output: perMillion.describe('For output tokens.'),
    'cache-read': perMillion.describe(
      'For tokens read from the cache. Default: the provider’s usual share of `input`.',
    ),
    'cache-write': perMillion.describe(
      'For tokens written to the cache. Default: the provider’s usual multiple of `input`.',
    ),
  })
    .refine(({ input, output }) => input !== undefined && output !== undefined, {
      error: 'needs both `input` and `output`.',
    })
    .describe('The batch price in US dollars per million tokens. Default: the built-in table.'),
  params: jsonObject.meta({ type: 'object', description: 'Merged into the body of every request.' }),
  'completion-window': value.word.describe("The batch's completion window. Default: `24h`."),
  endpoint: value.word.describe("The batch's endpoint, where a service spells it differently."),
});

function atTopLevel(key: string): string | undefined {
  const isForAll = Object.hasOwn(TOP_KEYS, key) && !Object.hasOwn(FINDING_KEYS, key);
  return isForAll ? 'is set for all jobs at once. Move it to the top level.' : undefined;
}

const findingJob = { ...COMMON_KEYS, ...FINDING_KEYS };
const BUILT_IN_JOBS = {
  review: section(findingJob, atTopLevel).describe('Finds defects in changed files.'),
  security: section(findingJob, atTopLevel).describe('Finds vulnerabilities in changed files.'),
  tests: section({ ...TESTS_KEYS, ...COMMON_KEYS }, atTopLevel).describe('Proposes tests for changed code.'),
  docs: section(COMMON_KEYS, atTopLevel).describe('Proposes doc comments for changed code.'),
  refactor: section({ ...REFACTOR_KEYS, ...findingJob }, atTopLevel).describe(
    'Checks that a refactoring kept behaviour.',
  ),
  licenses: section({ ...LICENSES_KEYS, ...findingJob }, atTopLevel).describe('Checks licences against a list.'),
};
export const BUILT_IN_NAMES = Object.keys(BUILT_IN_JOBS);

const ownJobSchema = section({ ...OWN_KEYS, ...COMMON_KEYS }, atTopLevel).describe('A job of your own.');
export type OwnJobConfig = z.output<typeof ownJobSchema>;
type BuiltInConfig<Name extends keyof typeof BUILT_IN_JOBS> = z.output<(typeof BUILT_IN_JOBS)[Name]>;
/** The keys of any job. */
export type JobConfig = OwnJobConfig & BuiltInConfig<'tests'> & BuiltInConfig<'refactor'> & BuiltInConfig<'licenses'>;
export const INPUT_KEYS = ['table', 'files', 'requests'] as const;

function hasInput(job: unknown): job is Record<string, unknown> {
  return isObject(job) && [...INPUT_KEYS, 'module'].some((key) => key in job);
}

function faultOfName(name: string, job: unknown): string | undefined {
  if (BUILT_IN_NAMES.includes(name)) {
    // Alone, `files` is more likely meant as `include`.
    const isOwn = isObject(job) && ['table', 'requests', 'module', 'output'].some((key) => key in job);
    const asks = hasInput(job) && ['prompt', 'prompt-file', 'reduce', 'rank'].some((key) => key in job);
    return isOwn || asks
      ? 'is a built-in job, which takes no input or output. Give a job of your own another name.'
      : undefined;
  }
  const meant = hasInput(job) ? undefined : likelyMeant(name, BUILT_IN_NAMES);
  if (meant) return `is not a built-in job. Did you mean \`${meant}\`?`;
  if (!value.SAFE_NAME.test(name)) return `cannot name a job: use ${value.SAFE_NAME_RULE}.`;
  const isReserved = name in Object.prototype || BUILT_IN_NAMES.includes(name.toLowerCase());
  return isReserved ? 'is a reserved name. Call the job something else.' : undefined;
}

function checkJobNames(given: unknown, context: z.RefinementCtx): unknown {
  const listed = value.names.safeParse(given).data;
  const jobs = listed ? Object.fromEntries(listed.map((name) => [name, null])) : given;
  for (const [name, job] of isObject(jobs) ? Object.entries(jobs) : []) {
    const message = faultOfName(name, job);
    if (message) context.addIssue({ code: 'custom', path: [name], message });
  }
  return jobs;
}

/** Spelt out, since the inferred type makes a declaration that does not compile. */
type Jobs = { [Name in keyof typeof BUILT_IN_JOBS]?: BuiltInConfig<Name> } & Record<string, OwnJobConfig>;

const jobsSchema: z.ZodType<Jobs> = z
  .object(BUILT_IN_JOBS, { error: 'must hold job names and their settings, such as `review: {}`.' })
  .partial()
  .catchall(ownJobSchema);

const noticeSchema = section({
  'slack-url-env': value.variable.describe("The environment variable that holds a Slack webhook's URL."),
  'webhook-url-env': value.variable.describe('The environment variable that holds the URL for a signed JSON webhook.'),
  'secret-env': value.variable.describe("The environment variable that holds that webhook's signing secret."),
}).refine((keys) => ['slack-url-env', 'secret-env,webhook-url-env'].includes(Object.keys(keys).sort().join()), {
  error: 'needs either `slack-url-env`, or both `webhook-url-env` and `secret-env`.',
});

const TOP_KEYS = {
  'max-cost': value.dollars.describe('US dollars that one submit may spend, with its follow-up rounds. Default: 5.'),
  provider: value.provider.describe('Default: the one with a key; `anthropic` if both or none.'),
  ...findingJob,
  since: value.since.describe('A ref, a date or a duration to diff from. Default: the last commit submitted.'),
  all: value.flag.describe('Take every file, changed or not. Default: `false`.'),
  limit: value.rowLimit.describe('Take only the first rows of each of your own jobs.'),
  'max-batch-size': value.whole(1, 100_000).describe('Most requests in one batch. Default: 1000.'),
  cache: value.oneOf(['5m', '1h', 'off']).describe('How long Anthropic caches the system prompt. Default: `5m`.'),
  disclose: value.flag.describe(
    'Whether security findings may appear in issues and logs. Default: only in a private repository.',
  ),
  'state-name': value.stateName.describe(
    'Names the state; one for each shard of a monorepo. Default: `offpeak-state`.',
  ),
  models: z
    .record(z.string(), modelSchema, { error: 'must hold names and their settings.' })
    .describe('Names for models.'),
  jobs: z.preprocess(checkJobNames, jobsSchema).describe('The jobs that a submit runs. Default: `review`.'),
  notify: z
    .preprocess((given) => (isObject(given) ? [given] : given), z.array(noticeSchema, { error: 'must be a list.' }))
    .describe('Who is told when a run finishes work or fails.'),
};

function underJobs(key: string, given: unknown): string | undefined {
  return BUILT_IN_NAMES.includes(key) || hasInput(given) ? 'is a job. Move it under `jobs`.' : undefined;
}

export const configSchema = section(TOP_KEYS, underJobs);

export type Config = z.output<typeof configSchema>;
