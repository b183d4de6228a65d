import { MINUTE } from '../basics/time.js';
import type { BatchProvider, ListedBatch } from './provider.js';
import { type Batch, type Dock, forget, knownBatches } from './shipments.js';

/** How far our clock may be from the provider's. */
export const CLOCK_SKEW = 5 * MINUTE;

function couldBe(listed: ListedBatch, intent: Batch): boolean {
  const inTime =
    listed.createdAt >= intent.createdAt - CLOCK_SKEW && listed.createdAt <= (intent.soughtAt ?? Infinity) + CLOCK_SKEW;
  return inTime && (listed.size === undefined || listed.size === intent.requests.length);
}

/** The intent that has exactly this batch's request ids. `unknown` while the batch cannot show them. */
async function ownerOf(provider: BatchProvider, id: string, intents: Batch[]): Promise<Batch | 'unknown' | 'other'> {
  const state = await provider.check(id);
  if (state.status !== 'ended') return state.status === 'running' ? 'unknown' : 'other';
  let owner: Batch | undefined;
  let ids = new Set<string>();
  for await (const results of state.results()) {
    const [first] = results;
    if (first && !owner) {
      owner = intents.find(({ requests }) => requests.includes(first.id));
      ids = new Set(owner?.requests);
    }
    // Somebody else's results are read no further than their first lines.
    if (!results.every((result) => ids.has(result.id))) return 'other';
  }
  return owner ?? (state.expected > 0 ? 'unknown' : 'other');
}

/**
 * Settles one account's unconfirmed creates. Each is adopted once it is proven ours, by its tag or else by the ids in
 * its results; it stays while a batch of its size and time is still running; otherwise it never happened.
 */
export async function recover(dock: Dock, provider: BatchProvider, intents: Batch[]): Promise<void> {
  const { shipments, clock } = dock;
  const now = clock.now();
  for (const intent of intents) intent.soughtAt ??= now;
  const since = intents.reduce((earliest, { createdAt }) => Math.min(earliest, createdAt), now) - CLOCK_SKEW;
  const known = knownBatches(shipments);
  const unknown = (await provider.list(since)).filter(({ id }) => !known.has(id));
  const undecided = new Set<Batch>();

  for (const listed of unknown) {
    const open = intents.filter(({ id }) => id === undefined);
    const tagged = open.find(({ tag }) => tag === listed.tag);
    const candidates = provider.keepsTags ? [] : open.filter((intent) => couldBe(listed, intent));
    if (!tagged && candidates.length === 0) continue;
    const owner = tagged ?? (await ownerOf(provider, listed.id, candidates));
    if (owner === 'unknown') for (const intent of candidates) undecided.add(intent);
    else if (owner !== 'other') dock.confirmed(Object.assign(owner, { id: listed.id }));
  }

  for (const intent of intents) {
    const mayStillAppear = now < (intent.soughtAt ?? now) + dock.graceMilliseconds;
    if (intent.id === undefined && !undecided.has(intent) && !mayStillAppear) forget(shipments, intent);
  }
}
