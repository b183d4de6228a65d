import type { Severity } from '../findings/finding.js';
import type { Records } from '../jobs/records.js';
import type { Sources } from '../source/repository.js';
import type { Posted } from './posted.js';
import type { FailedItem, ItemName, ReportedItem } from './report.js';

/** What the dashboard says beside the findings. */
export interface Overview {
  failed: FailedItem[];
  skipped: ReportedItem[];
  deferred: ItemName[];
  /** US dollars in the 30 days up to `until`, the last day (`YYYY-MM-DD`) on which anything was billed. */
  spend?: { cost: number; saving: number; until: string };
  /** For each job with `backlog`. */
  coverage: { job: string; reviewed: number; total: number }[];
  /** Why work is held up, such as an account out of credit. */
  notices: string[];
}

export interface Publication {
  records: Records;
  posted: Posted;
  overview: Overview;
  /** The settings of a job that makes findings. */
  policy(job: string): { issueSeverity: Severity; maxIssues: number };
  /** Whether security findings may appear anywhere but code scanning. */
  disclose: boolean;
  /** Whether the `security` job is in use, so that an upload is due even with no finding. */
  scanning: boolean;
  /** The commit that findings have been checked against. Called only when needed, since it asks the remote. */
  tip(): Promise<string>;
  /** Called only when a pull request needs the repository. */
  sources(): Promise<Sources>;
  /** Write nothing, and say what would be written. */
  dry: boolean;
}

export interface Published {
  issues: string[];
  pullRequests: string[];
  wouldPublish: string[];
  warnings: string[];
  /** The first failure that should fail the step. The other publishers have still run. */
  error?: Error;
}

/** A repository on GitHub. Both methods that take records change them in place; the caller saves them. */
export interface Site {
  about(): Promise<{ isPrivate: boolean; defaultBranch: string }>;
  /** Learns what people did (closed issues, merged or closed pull requests) and recovers what lost state knew. */
  observe(records: Records, posted: Posted): Promise<void>;
  /** Makes GitHub agree with the records. Running it twice changes nothing. */
  publish(publication: Publication): Promise<Published>;
}
