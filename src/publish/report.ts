import type { ErrorCode } from '../basics/errors.js';
import type { Category, Severity } from '../findings/finding.js';

/** One input of one job. `path` is a file's path, or names a table's row. */
export interface ItemName {
  job: string;
  path: string;
}

export interface ReportedItem extends ItemName {
  reason: string;
}

export interface FailedItem extends ReportedItem {
  message: string;
}

export interface ReportedFinding extends ItemName {
  id: string;
  line: number;
  severity: Severity;
  category: Category;
  title: string;
  quote: string;
  explanation: string;
  fix: string;
  cwe?: string;
  /** The second round could not decide. */
  unsure?: true;
  issue?: number;
}

export interface PlannedRequest extends ItemName {
  customId: string;
  model: string;
  /** An estimate. */
  inputTokens: number;
}

/** What a submit would send. */
export interface Plan {
  status: 'planned';
  /** The jobs that were asked for work. */
  jobs: string[];
  requests: PlannedRequest[];
  skipped: ReportedItem[];
  /** Items that fail before anything is sent, as when a module throws. */
  failed: FailedItem[];
  /** Waits for budget. */
  deferred: ItemName[];
  /** US dollars for `requests`: a likely figure, the most they can cost, and the likely figure without batching. */
  cost: { expected: number; ceiling: number; interactive: number };
  /**
   * `requests` and `deferred` together, before follow-up rounds. `waves` is the fewest times that the budget must be
   * filled and freed to send them all.
   */
  total: { requests: number; expected: number; ceiling: number; waves: number };
  maxCost: number;
  /** The files that `out` got. */
  files: string[];
  warnings: string[];
  /** The provider is the sandbox. */
  sample: boolean;
}

export interface BatchInFlight {
  /** Absent while a create is unconfirmed. */
  id?: string;
  account: string;
  model: string;
  requests: number;
  /** ISO 8601. */
  createdAt: string;
  /** US dollars held for it. */
  reserved: number;
}

/** What one run did. */
export interface Report {
  mode: 'submit' | 'collect' | 'run' | 'status' | 'cancel';
  status: 'submitted' | 'pending' | 'done' | 'idle' | 'planned' | 'failed';
  /** The jobs that this run asked for work. Only a submit does. */
  jobs: string[];
  /** Batches that this run created. */
  batchIds: string[];
  /** Requests that this run sent, and the files or rows they were about. */
  requests: number;
  sent: ItemName[];
  /** Items that this run finished. */
  finished: number;
  /** US dollars billed for the answers that this run read, and what batching saved on them. */
  cost: number;
  saving: number;
  inFlight: BatchInFlight[];
  /** All open findings, worst first, but for those counted in `withheld`. */
  findings: ReportedFinding[];
  /** Open security findings that may not be shown here. */
  withheld: number;
  /** Items that this run gave up on. */
  failed: FailedItem[];
  skipped: ReportedItem[];
  /** Edits and tests that a job's own checks threw out. */
  dropped: ReportedItem[];
  /** Files that `refactor` judged sound. */
  sound: ItemName[];
  /** Waits for budget. */
  deferred: ItemName[];
  /** Changes that wait in a pull request, or for `--apply`. */
  proposals: (ItemName & { proof: string })[];
  /** Bugs that the model suspected while writing or repairing a test. */
  suspicions: (ItemName & { text: string })[];
  /** URLs that this run created. */
  issues: string[];
  pullRequests: string[];
  /** In a dry collect: what would be written to GitHub, a line each. */
  wouldPublish: string[];
  /** Files that this run wrote. */
  files: string[];
  warnings: string[];
  /** Answers are the sandbox's placeholders. */
  sample: boolean;
  /** Why the run failed. All that it did before is saved and is in this report. */
  error?: { code: ErrorCode; message: string };
}

export function emptyReport(mode: Report['mode']): Report {
  return {
    mode,
    status: 'idle',
    jobs: [],
    batchIds: [],
    requests: 0,
    sent: [],
    finished: 0,
    cost: 0,
    saving: 0,
    inFlight: [],
    findings: [],
    withheld: 0,
    failed: [],
    skipped: [],
    dropped: [],
    sound: [],
    deferred: [],
    proposals: [],
    suspicions: [],
    issues: [],
    pullRequests: [],
    wouldPublish: [],
    files: [],
    warnings: [],
    sample: false,
  };
}
