import type { Environment } from '../basics/environment.js';
import type { Progress } from '../commands/host.js';
import type { Config, JobConfig } from '../config/schema.js';
import type { ProviderName } from '../config/settings.js';
import type { GitHubAccess } from './host.js';

/** What a config file holds, under the same keys. A job's `module` may be what `defineJob` returned. */
export type OffpeakConfig = Omit<Config, 'jobs'> & { jobs?: Record<string, JobConfig> };

/** What every command takes. An option overrides the config. */
export interface CommonOptions {
  /** The folder to work in. Default: the process's own. */
  cwd?: string;
  /** Where keys and base URLs are read. Default: `process.env`. */
  env?: Environment;
  /** The config, or the path of its file. Default: `.github/offpeak.yml` (or `.yaml`), if there. */
  config?: string | OffpeakConfig;
  /** Default: the config's jobs, else `review`. */
  jobs?: string | readonly string[];
  /** Default: the one with a key; `anthropic` if both or none. */
  provider?: ProviderName;
  /** A model id, or a name from the config's `models`. It replaces every job's `model`. */
  model?: string;
  /** Default: `.offpeak` in the repository's root. */
  stateDir?: string;
  /** Names the state, its issues and its branches. Default: `offpeak-state`. */
  stateName?: string;
  /** Told of warnings, of each batch sent or read, and of each look at the provider. */
  onProgress?(event: Progress): void;
  /** Ends a wait early. The command then saves and reports as usual. */
  signal?: AbortSignal;
}

/** Which work to take, and what it may cost. */
export interface SubmitOptions extends CommonOptions {
  /** A ref, a date or a duration (`24h`, `7d`). Default: the last commit submitted; on a first run `24h`. */
  since?: string;
  /** Take every file, changed or not. */
  all?: boolean;
  /** Globs of the files to take. */
  include?: string | readonly string[];
  /** Globs of the files to leave out. */
  exclude?: string | readonly string[];
  /** Try your own jobs on this many rows. Those answers count towards the full run. */
  limit?: number;
  /** US dollars that this submit may spend, its follow-up rounds and retries included. Default: 5. */
  maxCost?: number;
}

export interface PlanOptions extends SubmitOptions {
  /** A folder for the exact requests, in the provider's own line format. */
  out?: string;
}

export interface CollectOptions extends CommonOptions {
  /** How long to wait for batches. By default `collect` looks once, and `run` waits until all is done. */
  waitMinutes?: number;
  /** Say what would be published. Send, save and post nothing. */
  dryRun?: boolean;
  /** Also publish to this repository, written as `owner/name`. It needs `github`. */
  repo?: string;
  github?: GitHubAccess;
  /** Write the proposed tests and docs into the work tree. */
  apply?: boolean;
  /** Save the proposed changes in this file, as a patch. */
  patch?: string;
  /** Save the open security findings in this file, as SARIF. */
  sarif?: string;
}

export interface RunOptions extends SubmitOptions, Omit<CollectOptions, 'dryRun'> {}
