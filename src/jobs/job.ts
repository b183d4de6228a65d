import type { Environment } from '../basics/environment.js';
import type { Clock } from '../basics/time.js';
import type { Settings } from '../config/settings.js';
import type { Model } from '../engine/model.js';
import type { Task, Worker } from '../engine/steps.js';
import type { Sources } from '../source/repository.js';
import type { Records } from './records.js';

/** Something a job wants in the run's report about one input. */
export interface Note {
  job: string;
  path: string;
  /** `skipped`: not sent. `dropped`: an answer that the job's own checks threw out. `sound`: nothing found. */
  kind: 'skipped' | 'dropped' | 'sound';
  /** A few words in lower case, the same for all of one cause: `binary`, `edit changes code`. */
  reason: string;
}

/** What a job is given. */
export interface JobContext {
  settings: Settings;
  cwd: string;
  env: Environment;
  clock: Clock;
  /** A dry run: no job may write a file or run a command. `once` is never run in one. */
  dry: boolean;
  records: Records;
  models: {
    resolve(name?: string): Model;
    resolveRaw(format: 'anthropic' | 'openai', id: string): Model;
  };
  /** Opens the repository on first use. Throws `no-repository` outside one. */
  sources(): Promise<Sources>;
  /** The commit that a submit reads: `HEAD`, or the branch's tip when an old run is run again. */
  commit(): Promise<string>;
  /** In a re-run, when the first attempt began. Durations count back from then, so that both take the same changes. */
  rerunSince?: number;
  note(note: Note): void;
  warn(message: string): void;
}

export interface Gathered {
  /** Most urgent first. */
  tasks: Task[];
  /** Sent only with what is left of this submit's budget, then forgotten rather than kept waiting. */
  optional?: Task[];
  /** Keys of `unfinished` tasks that are no longer wanted. One that has been paid for runs to its end all the same. */
  obsolete?: string[];
  /** Inputs that need no task because their answers are known. With any, the submit has not wholly failed. */
  answered?: number;
}

/** A job as the commands see it. */
export interface Job<Value = unknown> extends Worker<Value> {
  /** Chooses a submit's work and moves the job's checkpoint. Throws on bad input, before anything is spent. */
  gather(unfinished: Task[]): Promise<Gathered>;
  /** What a report calls the task: a path, or a table's row. */
  describe(task: Task): string;
  /** Ids of finished requests whose answers must outlive their items. */
  keeps?(): Iterable<string>;
  /** Called at the end of a submit or collect, when the job has no unfinished task. Returns the files it wrote. */
  conclude?(): Promise<string[]>;
}
