import { DAY } from '../basics/time.js';
import type { Settings } from '../config/settings.js';
import { pruneReplies } from '../engine/ledger.js';
import { idPrefix } from '../engine/request-id.js';
import { pruneBook } from '../findings/life-cycle.js';
import { pruneProposals } from '../jobs/proposal.js';
import type { Crew } from './crew.js';
import type { State } from './state/state.js';

const FORGOTTEN_AFTER = 90 * DAY;
/** A submit's time is kept only this roughly, so that a quiet night has nothing to save. */
const RESTAMPED_AFTER = 7 * DAY;

export function noteSubmit({ memo }: State, { chosen, overrides }: Settings, now: number): void {
  for (const job of chosen) {
    const known = memo.submits.find((submit) => submit.job === job);
    const at = known && now - known.at < RESTAMPED_AFTER ? known.at : now;
    const submit = { job, at, provider: overrides.provider, model: overrides.model };
    if (known) Object.assign(known, submit);
    else memo.submits.push(submit);
  }
}

export function dropSpentReplies({ ledger, records }: State, crew: Crew): void {
  if (ledger.replies.size === 0) return;
  const kept = new Set([...crew.values()].flatMap((job) => [...(job.keeps?.() ?? [])]));
  // A job that has left the config cannot say which answers it needs, and may come back.
  const absent = Object.keys(records.sheets).flatMap((job) => (crew.has(job) ? [] : [idPrefix(job)]));
  pruneReplies(ledger, (id) => kept.has(id) || absent.some((prefix) => id.startsWith(prefix)));
}

/** Forgets what is no longer needed, so that the state grows with the repository and not with time. */
export function prune(state: State, settings: Settings, crew: Crew, now: number): void {
  const { ledger, records, memo } = state;
  const isGone = ({ job, at }: { job: string; at: number }): boolean =>
    !settings.jobs.has(job) && now - at > FORGOTTEN_AFTER + RESTAMPED_AFTER;
  for (const { job } of memo.submits.filter(isGone)) {
    ledger.items.delete(job);
    delete records.sheets[job];
    delete records.progress[job];
  }
  memo.submits = memo.submits.filter((submit) => !isGone(submit));
  pruneBook(records.book, now);
  pruneProposals(records.proposals, now);
  dropSpentReplies(state, crew);
}
