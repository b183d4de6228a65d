import type { JsonObject } from '../basics/json.js';

export type ProviderName = 'anthropic' | 'openai' | 'azure' | 'ollama' | 'sandbox';
type Severity = 'critical' | 'high' | 'medium' | 'low';
type Effort = 'low' | 'medium' | 'high' | 'xhigh' | 'max';

/** An entry of `models`. */
export interface ModelSettings {
  provider?: ProviderName;
  /** Defaults to the entry's name, so that an entry may just set a known model's price. */
  id?: string;
  baseUrl?: string;
  apiKeyEnv?: string;
  price?: { input: number; output: number; cacheRead?: number; cacheWrite?: number };
  /** Merged into every request body. */
  params?: JsonObject;
  /** Such as `1h` on Doubleword; `24h` by default. */
  completionWindow?: string;
  /** The batch's endpoint, where a service spells it differently. */
  endpoint?: string;
}

/** What every job has, with defaults, the config's top level and the inputs already applied. */
export interface CommonJobSettings {
  name: string;
  /** Absent: the provider's default model. */
  model?: string;
  fallbackModel?: string;
  /** A file must match one glob of every list: the top level's and the job's. No list: the job's own default. */
  include: string[][];
  exclude: string[];
  instructions?: string;
  maxTokens: number;
  effort: Effort;
}

export interface FindingJobSettings extends CommonJobSettings {
  verify: boolean;
  verifyModel?: string;
  issueSeverity: Severity;
  maxIssues: number;
  backlog: boolean;
}

export interface ReviewSettings extends FindingJobSettings {
  kind: 'review' | 'security';
}

export interface RefactorSettings extends FindingJobSettings {
  kind: 'refactor';
  description: string;
}

export interface LicensesSettings extends FindingJobSettings {
  kind: 'licenses';
  allow: string[];
}

export interface DocsSettings extends CommonJobSettings {
  kind: 'docs';
}

export interface TestsSettings extends CommonJobSettings {
  kind: 'tests';
  framework?: 'vitest' | 'jest' | 'node:test' | 'pytest' | 'go';
  command?: string;
  /** For one run of `command`. */
  timeoutSeconds: number;
  /** Further variables that `command` may see. */
  passEnv: string[];
}

/** The user's own job. One of `table`, `files` and `requests` is its input; a `module` may also bring its own. */
export interface OwnJobSettings extends CommonJobSettings {
  kind: 'own';
  table?: string;
  files?: string[];
  requests?: string;
  module?: string;
  /** For a table that is ambiguous without them. `headerLine` counts from 1. */
  encoding?: string;
  delimiter?: string;
  headerLine?: number;
  id?: string;
  system?: string;
  prompt?: string;
  promptFile?: string;
  promptRef?: string;
  schema?: JsonObject;
  groupBy?: string;
  reduce?: string;
  rank?: string;
  top?: number;
  bottom?: number;
  batchSize?: number;
  output?: string;
  pullRequest: boolean;
  /** Keys that the job sets, and that a job of its kind cannot use. */
  idleKeys: string[];
  /** A job from `defineJob`, handed over by a program in place of `module`. */
  definition?: object;
}

export type JobSettings =
  ReviewSettings | RefactorSettings | LicensesSettings | DocsSettings | TestsSettings | OwnJobSettings;

export type NotifySettings = { slackUrlEnv: string } | { webhookUrlEnv: string; secretEnv: string };

/** The config file and the inputs, checked and merged. */
export interface Settings {
  /** Names of the jobs that a submit takes work for. */
  chosen: string[];
  /** The config's jobs, and every built-in job that needs no config: a collect finishes any job's work. */
  jobs: Map<string, JobSettings>;
  /** Absent: the one with a key. */
  provider?: ProviderName;
  /** The `provider` and `model` that were given as inputs or flags, which a later collect should go on using. */
  overrides: { provider?: ProviderName; model?: string };
  models: Map<string, ModelSettings>;
  since?: string;
  all: boolean;
  /** Rows that each of the user's own jobs takes. */
  limit?: number;
  maxCost: number;
  maxBatchSize: number;
  cache: '5m' | '1h' | 'off';
  /** Absent: only in a private repository. */
  disclose?: boolean;
  notify: NotifySettings[];
  stateName: string;
}

export const DEFAULT_STATE_NAME = 'offpeak-state';

/** The sandbox's state has a name that no `state-name` can have, so that a sample never counts as a review. */
export function storeName({ stateName }: Settings, sample: boolean): string {
  return sample ? `${stateName}.sandbox` : stateName;
}
