import { costOf } from './money.js';
import type { BatchProvider, BatchState, ListedBatch, Result } from './provider.js';
import { makeRoom } from './receiving.js';
import { CLOCK_SKEW } from './recovery.js';
import { isRequestId } from './request-id.js';
import { intend } from './sending.js';
import { type Dock, knownBatches, type Order, type Shipments } from './shipments.js';

/** Notes that whatever was saved between the two times has been lost. */
export function markErased(shipments: Shipments, since: number, until: number): void {
  const known = shipments.erased ?? { since, until };
  shipments.erased = { since: Math.min(since, known.since), until: Math.max(until, known.until) };
}

async function suspectsOf({ shipments }: Dock, provider: BatchProvider): Promise<ListedBatch[]> {
  const { erased } = shipments;
  if (!erased) return [];
  const known = knownBatches(shipments);
  return (await provider.list(erased.since - CLOCK_SKEW)).filter(
    ({ id, createdAt, tag }) =>
      !known.has(id) && createdAt <= erased.until + CLOCK_SKEW && (!provider.keepsTags || tag !== undefined),
  );
}

/** The paid results, or nothing when the download fell short. Another program's batch is left at its first lines. */
async function paidResults(state: BatchState & { status: 'ended' }): Promise<Result[] | undefined> {
  const paid: Result[] = [];
  let lines = 0;
  for await (const results of state.results()) {
    if (!results.every(({ id }) => isRequestId(id))) return [];
    for (const result of results) if (result.usage) paid.push(result);
    lines += results.length;
  }
  return lines < state.expected ? undefined : paid;
}

/** A batch that is wholly ours, with results that do not fit in the state, goes back among those in flight. */
function leaveUnread(dock: Dock, { id, createdAt }: ListedBatch, paid: Result[], wanted: Map<string, Order>): boolean {
  const [first, ...rest] = paid.flatMap((result) => wanted.get(result.id) ?? []);
  if (!first || rest.length + 1 < paid.length) return false;
  const batch = { ...intend([first, ...rest], createdAt).batch, id };
  if (makeRoom(dock, batch, paid)) return false;
  dock.shipments.batches = [...dock.shipments.batches, batch];
  for (const request of batch.requests) wanted.delete(request);
  return true;
}

/**
 * Before one account's orders are sent, looks for their answers in batches that lost state may have known.
 * `found`: some turned up. `wait`: such a batch cannot be read yet, so sending now might pay twice.
 */
export async function searchStrays(
  dock: Dock,
  provider: BatchProvider,
  account: string,
  orders: Order[],
): Promise<'clear' | 'found' | 'wait'> {
  const suspects = await suspectsOf(dock, provider);
  if (suspects.length === 0) return 'clear';
  const wanted = new Map(orders.map((order) => [order.id, order]));
  const sought = wanted.size;
  let mustWait = false;

  for (const suspect of suspects) {
    const { id } = suspect;
    const state = await provider.check(id);
    if (state.status === 'gone') continue;
    const paid = state.status === 'ended' ? await paidResults(state) : undefined;
    if (!paid) {
      mustWait = true;
      continue;
    }
    if (leaveUnread(dock, suspect, paid, wanted)) continue;
    let taken = 0;
    for (const result of paid) {
      const order = wanted.get(result.id);
      if (!order || !result.usage) continue;
      const { budget, raw, model } = order;
      dock.deliver({
        batchId: id,
        account,
        budget,
        raw,
        results: [result],
        cost: costOf(result.usage, model.price),
        presumed: 0,
      });
      wanted.delete(result.id);
      taken += 1;
    }
    const at = dock.clock.now();
    // A batch that was used only in part may be another repository's, so it is never deleted.
    if (paid.length === 0) dock.shipments.passedOver.push({ id, at });
    else if (taken === paid.length) dock.shipments.read.push({ account, id, at, hasInput: true });
  }
  if (wanted.size < sought) return 'found';
  return mustWait ? 'wait' : 'clear';
}
