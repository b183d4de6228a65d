import type { Environment } from '../basics/environment.js';
import type { Clock } from '../basics/time.js';
import type { Settings } from '../config/settings.js';
import type { Store } from '../engine/store.js';
import type { Site } from '../publish/site.js';
import type { Sources } from '../source/repository.js';

/** What happens while a command runs. */
export type Progress =
  | { type: 'warning'; message: string }
  | { type: 'sent'; batchId?: string; requests: number }
  | { type: 'read'; batchId?: string; requests: number; cost: number }
  /** After each look at the provider. `cost` is this run's so far. */
  | { type: 'waiting'; batches: number; requests: number; finished: number; unfinished: number; cost: number };

/** The parts that the Action, the CLI or a program picks for a command. */
export interface Host {
  settings: Settings;
  cwd: string;
  /** With the keys under their usual names. */
  env: Environment;
  clock: Clock;
  /** Called once. The sandbox's state is kept apart; a store that is only read takes no lock and creates nothing. */
  openStore(options: { sample: boolean; readOnly: boolean }): Promise<Store>;
  /** Called at most once; the command closes the repository. */
  openSources(): Promise<Sources>;
  /** The `state-key` lines: the first writes, any reads. */
  stateKeys: string[];
  /** Where to publish. Absent with no GitHub, and off the default branch. */
  site?: Site;
  /** Whether anyone can read this run's log, summary, report and state. */
  exposed: boolean;
  /** Whether the run leaves a log that others read, so that `disclose: false` holds for its report too. */
  logged?: boolean;
  /** When an earlier attempt at this run began, if there was one: its state is lost, and it may have made batches. */
  rerunSince?: number;
  /** Names the repository and links to the run, for notifications. */
  origin?: { name: string; url?: string };
  onProgress?(event: Progress): void;
  /** Ends a wait early; the command then saves and reports as usual. */
  signal?: AbortSignal;
}

export interface PlanOptions {
  /** A folder for the exact requests. */
  out?: string;
}

export interface CollectOptions {
  /** `Infinity` waits until nothing is pending. */
  waitMinutes?: number;
  dryRun?: boolean;
  /** Write the proposed changes into the work tree. */
  apply?: boolean;
  /** Save the proposed changes as a patch. */
  patch?: string;
  /** Save the open security findings as SARIF. */
  sarif?: string;
}
