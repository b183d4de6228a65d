// "Re-run all jobs" drops what the earlier attempt saved, and with it the ids of any batches that it made.
import { messageOf } from '../basics/errors.js';
import { WEEK } from '../basics/time.js';
import { markErased } from '../engine/strays.js';
import type { Workspace } from './workspace.js';

/** A re-run notes the loss at once, for the runs that follow it. */
export async function allowForRerun({ host: { rerunSince, clock }, keeper }: Workspace): Promise<void> {
  if (rerunSince === undefined) return;
  markErased(keeper.state.ledger.shipments, Math.max(keeper.savedAt ?? 0, rerunSince), clock.now());
  await keeper.save();
}

/** A re-run that failed early, or was cancelled, left no note. So a run that is about to buy asks the store. */
export async function allowForOtherReruns({ host: { clock }, keeper, warn }: Workspace): Promise<void> {
  try {
    for (const { since, until } of await keeper.losses(clock.now() - WEEK)) {
      markErased(keeper.state.ledger.shipments, since, until);
    }
  } catch (error) {
    // Such a re-run is rare, and refusing to send would lose the night.
    warn(`Earlier runs could not be checked for a re-run, so the work is sent without that. ${messageOf(error)}`);
  }
}
