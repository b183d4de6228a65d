import { allItems, type Ledger } from './ledger.js';
import { groupBy } from './packing.js';
import type { Trouble } from './receiving.js';
import { recover } from './recovery.js';
import type { Batch, Dock } from './shipments.js';

async function cancelBatches(dock: Dock, account: string, batches: Batch[]): Promise<void> {
  const provider = await dock.connect(account);
  if (provider.kind !== 'batch') return;
  const intents = batches.filter(({ id }) => id === undefined);
  if (intents.length > 0) await recover(dock, provider, intents);
  for (const { id } of batches) {
    if (id !== undefined && (await provider.check(id)).status === 'running') await provider.cancel(id);
  }
}

/** Cancels our own batches, and all work that has not been paid for. What the batches did finish is still read. */
export async function cancelAll(dock: Dock, ledger: Ledger): Promise<Trouble[]> {
  for (const item of allItems(ledger)) Object.assign(item, { cancelled: true, needs: undefined });
  // Saved first, so that a batch cancelled just before a crash is not taken for a fault and sent again.
  await dock.save();
  const troubles: Trouble[] = [];
  for (const [account, batches] of groupBy(dock.shipments.batches, (batch) => batch.account)) {
    await cancelBatches(dock, account, batches).catch((error: unknown) => troubles.push({ account, error }));
  }
  if (dock.shipments.batches.some(({ id }) => id === undefined)) {
    dock.warn("A batch whose create was never confirmed is left running, since it may be somebody else's.");
  }
  return troubles;
}
