import type { Span } from '../engine/store.js';
import type { Artifact, Run } from './actions-api.js';
import { TRUSTED_EVENTS } from './trust.js';

/** A run's artifacts go when it is run again. That loses what it saved after the last copy that still stands. */
export function spansDropped(runs: Run[], copies: Artifact[], after: number): Span[] {
  return runs.flatMap(({ event, run_attempt: attempt = 1, created_at: created, run_started_at: until }) => {
    if (attempt === 1 || !until || until <= after || !TRUSTED_EVENTS.includes(event)) return [];
    // GitHub lists only the latest start, and a copy that stands may have been made after an earlier loss.
    if (attempt > 2) return [{ since: created, until }];
    const saves = copies.flatMap(({ created_at: time }) => (time && time < until ? [time] : []));
    return [{ since: Math.max(created, ...saves), until }];
  });
}
