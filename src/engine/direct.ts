import { SECOND } from '../basics/time.js';
import { costOf } from './money.js';
import type { DirectProvider } from './provider.js';
import type { Dock, Order } from './shipments.js';

const MIN_SAVE_GAP = SECOND / 4;
/** Saving may take up to this share of the time, so a large state is saved less often. */
const SAVE_SHARE = 0.05;

/** Asks a service that has no batches, a few requests at a time, and saves answers as they come. */
export async function callDirectly(
  dock: Dock,
  provider: DirectProvider,
  orders: Order[],
  signal?: AbortSignal,
): Promise<void> {
  const { clock } = dock;
  const queue = orders.values();
  const errors: unknown[] = [];
  let nextSave = 0;

  async function saveIfDue(): Promise<void> {
    const start = clock.now();
    if (start < nextSave) return;
    nextSave = Infinity;
    await dock.save();
    nextSave = clock.now() + Math.max(MIN_SAVE_GAP, (clock.now() - start) / SAVE_SHARE);
  }

  async function work(): Promise<void> {
    for (const order of queue) {
      const { id, endpoint, maxTokens, budget, raw, model } = order;
      if (errors.length > 0 || signal?.aborted) return;
      const result = await provider.call({ id, endpoint, maxTokens, body: order.body() });
      const cost = result.usage ? costOf(result.usage, model.price) : 0;
      dock.deliver({ batchId: undefined, account: model.account, budget, raw, results: [result], cost, presumed: 0 });
      await saveIfDue();
    }
  }

  await saveIfDue();
  await Promise.all(
    Array.from({ length: provider.concurrency }, () => work().catch((error: unknown) => errors.push(error))),
  );
  if (errors.length > 0) throw errors[0];
}
