import type { Inputs } from './inputs.js';
import type { Config, OwnJobConfig } from './schema.js';
import { camelKeys } from './section.js';
import type { CommonJobSettings, FindingJobSettings, JobSettings, OwnJobSettings } from './settings.js';

type Jobs = NonNullable<Config['jobs']>;

/** What stands above a job: the config's top level, and the inputs. */
interface Defaults {
  config: Config;
  inputs: Inputs;
}

function common(name: string, job: Jobs['docs'] = {}, { config, inputs }: Defaults): CommonJobSettings {
  const writesFiles = name === 'tests' || name === 'docs';
  return {
    name,
    model: inputs.model ?? job.model ?? config.model,
    fallbackModel: job['fallback-model'] ?? config['fallback-model'],
    include: [inputs.include ?? config.include ?? [], job.include ?? []].filter((list) => list.length > 0),
    exclude: [...(inputs.exclude ?? config.exclude ?? []), ...(job.exclude ?? [])],
    instructions: job.instructions ?? config.instructions,
    maxTokens: job['max-tokens'] ?? config['max-tokens'] ?? (writesFiles ? 16_000 : 8000),
    effort: job.effort ?? config.effort ?? 'medium',
  };
}

function finding(name: string, job: Jobs['review'] = {}, defaults: Defaults): FindingJobSettings {
  const { config } = defaults;
  return {
    ...common(name, job, defaults),
    verify: job.verify ?? config.verify ?? true,
    verifyModel: job['verify-model'] ?? config['verify-model'],
    issueSeverity: job['issue-severity'] ?? config['issue-severity'] ?? 'high',
    maxIssues: job['max-issues'] ?? config['max-issues'] ?? 10,
    // A file that no refactoring touched has nothing to be compared with.
    backlog: name !== 'refactor' && (job.backlog ?? config.backlog ?? false),
  };
}

const IDLE_BESIDE = {
  requests: ['model', 'fallback-model', 'instructions', 'max-tokens', 'effort'],
  module: ['schema'],
} as const;

function own(name: string, { module, ...job }: OwnJobConfig, { config, inputs }: Defaults): OwnJobSettings {
  const idle = job.requests !== undefined ? IDLE_BESIDE.requests : module !== undefined ? IDLE_BESIDE.module : [];
  return {
    kind: 'own',
    pullRequest: false,
    ...camelKeys(job),
    ...(typeof module === 'object' || typeof module === 'function' ? { definition: module } : { module }),
    // The top level's `include` says where the code is; a job's `files` may well lie elsewhere.
    ...common(name, job, { config: { ...config, include: undefined }, inputs }),
    // Data is often excluded from review, so only the job's own lists choose among tables.
    ...(!job.files && { include: job.include?.length ? [job.include] : [], exclude: job.exclude ?? [] }),
    idleKeys: idle.filter((key) => job[key] !== undefined),
  };
}

/** The config's jobs, and the built-in jobs that need no config. */
export function resolveJobs(config: Config, inputs: Inputs): Map<string, JobSettings> {
  const defaults = { config, inputs };
  const { review, security, docs, tests, refactor, licenses, ...others } = config.jobs ?? {};
  const jobs: JobSettings[] = [
    { kind: 'review', ...finding('review', review, defaults) },
    { kind: 'security', ...finding('security', security, defaults) },
    { kind: 'docs', ...common('docs', docs, defaults) },
    {
      kind: 'tests',
      ...common('tests', tests, defaults),
      framework: tests?.framework,
      command: tests?.command,
      timeoutSeconds: tests?.['timeout-seconds'] ?? 120,
      passEnv: tests?.['pass-env'] ?? [],
    },
    ...Object.entries<OwnJobConfig>(others).map(([name, job]) => own(name, job, defaults)),
  ];
  if (refactor?.description) {
    jobs.push({ kind: 'refactor', ...finding('refactor', refactor, defaults), description: refactor.description });
  }
  if (licenses?.allow)
    jobs.push({ kind: 'licenses', ...finding('licenses', licenses, defaults), allow: licenses.allow });
  return new Map(jobs.map((job) => [job.name, job]));
}
