import type { JobSettings } from '../../config/settings.js';
import type { Repository } from '../../source/repository.js';
import type { JobContext } from '../job.js';
import type { FileJob } from './file-job.js';
import type { JobProgress, Version } from './progress.js';
import type { Selection } from './selection.js';
import type { Waiting } from './waiting.js';

/** What every part of one job's `gather` works from. */
export interface Gathering {
  job: FileJob<unknown>;
  settings: JobSettings;
  context: JobContext;
  repository: Repository;
  /** The commit that is being submitted. */
  head: string;
  progress: JobProgress;
  selection: Selection;
  waiting: Waiting;
}

/** A file that was added, changed, renamed or deleted. */
export interface Difference {
  before?: Version;
  after?: Version;
}

/** A file that may need a task. */
export interface Candidate {
  file: Version;
  /** Absent when every line counts. */
  before?: Version;
  /** The file at the checkpoint, if it has changed since. */
  previous?: Version;
}
