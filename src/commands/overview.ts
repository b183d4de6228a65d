import { DAY } from '../basics/time.js';
import { coverageOf } from '../jobs/files/coverage.js';
import type { FailedItem, ItemName, Report, ReportedItem } from '../publish/report.js';
import type { Overview } from '../publish/site.js';
import type { Memo, State } from './state/state.js';

const MOST_KEPT = 200;
const FAILURE_SHOWN = 30 * DAY;
/** Reasons that the user chose or would take for granted. The run's own summary still lists them. */
const UNREMARKABLE = ['excluded', 'not included', 'not code', 'test file', 'already done', 'failed before'];

/** A failure stays on the dashboard until the same input is tried again, or for a month. */
export function noteEnding(memo: Memo, { job, path }: ItemName, failed: FailedItem | undefined, now: number): void {
  const index = memo.failed.findIndex((other) => other.job === job && other.path === path);
  if (index >= 0) memo.failed.splice(index, 1);
  if (!failed || failed.reason === 'cancelled') return;
  if (memo.failed.push({ ...failed, at: now }) > MOST_KEPT) memo.failed.shift();
}

/** Only a submit that had something to say changes the lists, so that a quiet night rewrites no dashboard. */
export function noteSkipped(memo: Memo, skipped: ReportedItem[], hasWork: boolean, now: number): void {
  const remarkable = skipped.filter(({ reason }) => !UNREMARKABLE.includes(reason));
  if (!hasWork && remarkable.length === 0) return;
  memo.skipped = remarkable.slice(0, MOST_KEPT);
  memo.failed = memo.failed.filter(({ at }) => now - at < FAILURE_SHOWN);
}

export function overviewOf({ ledger, records, memo }: State, report: Report, outOfCredit: Iterable<string>): Overview {
  const total = (field: 'cost' | 'saving'): number => ledger.spend.reduce((sum, day) => sum + day[field], 0);
  const until = ledger.spend.at(-1)?.day;
  return {
    failed: memo.failed.map(({ at: _, ...failed }) => failed),
    skipped: memo.skipped,
    deferred: report.deferred,
    spend: until === undefined ? undefined : { cost: total('cost'), saving: total('saving'), until },
    coverage: coverageOf(records),
    notices: [...outOfCredit].map(
      (account) => `The ${account} account is out of credit. Its work is kept until it has some.`,
    ),
  };
}
