import pLimit from 'p-limit';
import { count } from '../basics/plain-text.js';
import { DAY, SECOND } from '../basics/time.js';
import { costOf } from './money.js';
import { groupBy } from './packing.js';
import type { BatchProvider, BatchState, Fault, Result } from './provider.js';
import { recover } from './recovery.js';
import { accountName, type Batch, type Dock, forget } from './shipments.js';
import { throttle } from './throttle.js';

const AT_ONCE = 4;
const DOWNLOADS = 3;
const SHORT_READS = 3;
/** No provider keeps results longer. */
export const RESULTS_KEPT = 30 * DAY;

const NO_LINE: Fault = {
  kind: 'fault',
  cause: 'transient',
  message: 'The batch ended with no result for this request.',
};

/** A call to a provider that failed. The batch stays, and the next look tries again. */
export interface Trouble {
  account: string;
  error: unknown;
}

function billed({ price }: Batch, results: Result[]): number {
  return results.reduce((sum, { usage }) => sum + (usage ? costOf(usage, price) : 0), 0);
}

/** Hands over a result for every request, and takes the batch off the list. */
function close(dock: Dock, batch: Batch, found: Map<string, Result>, missing: Fault, presumed: number): void {
  const results = batch.requests.map((id) => found.get(id) ?? { id, reply: missing, line: '' });
  const isQueueFull = ({ reply }: Result): boolean => reply.kind === 'fault' && reply.cause === 'queue-full';
  if (results.some(isQueueFull) && !throttle(dock.shipments, batch, dock.clock.now())) {
    // It cannot be made smaller, so each further try counts.
    for (const result of results)
      if (result.reply.kind === 'fault') result.reply = { ...result.reply, cause: 'transient' };
  }
  forget(dock.shipments, batch);
  dock.deliver({
    batchId: batch.id,
    account: batch.account,
    budget: batch.budget,
    raw: batch.raw,
    results,
    cost: billed(batch, results),
    presumed,
  });
}

function goneMessage(dock: Dock, { account, id, tag }: Batch): string {
  return `${accountName(dock, account)} no longer has batch ${id ?? tag}. Check that the key is for the same workspace or project as when it was sent.`;
}

function giveUp(dock: Dock, batch: Batch, message = goneMessage(dock, batch)): void {
  if (batch.needsRoom !== undefined) {
    // Asking again would only buy more answers that cannot be kept.
    const unkept = `The results of batch ${batch.id} did not fit in the state, and the provider has dropped them.`;
    close(dock, batch, new Map(), { kind: 'fault', cause: 'invalid', message: unkept }, batch.reserved);
    return;
  }
  dock.warn(`${message} The work of its ${count(batch.requests.length, 'request')} is sent again.`);
  close(dock, batch, new Map(), { kind: 'fault', cause: 'transient', message }, batch.reserved);
}

/** Lines add up over the downloads. Throws only if they are still short and the last download broke. */
async function download(
  dock: Dock,
  batch: Batch,
  state: BatchState & { status: 'ended' },
  expected: number,
): Promise<Map<string, Result>> {
  const ids = new Set(batch.requests);
  const found = new Map<string, Result>();
  const keep = (result: Result): void => {
    if (ids.has(result.id) && !found.get(result.id)?.usage) found.set(result.id, result);
  };
  for (let tries = 1; ; tries++) {
    try {
      for await (const results of state.results()) results.forEach(keep);
      if (found.size >= expected || tries === DOWNLOADS) return found;
    } catch (error) {
      if (tries === DOWNLOADS) throw error;
    }
    await dock.clock.sleep(tries * (SECOND / 2));
  }
}

/** Results that made the state too large would block every later save, so they stay at the provider. */
export function makeRoom({ room }: Dock, batch: Batch, results: Iterable<Result>): boolean {
  if (!room) return true;
  const bytes = room.sizeOf([...results], batch.raw);
  if (room.has(bytes)) {
    room.take(bytes);
    return true;
  }
  room.refused(batch, batch.needsRoom === undefined);
  batch.needsRoom = bytes;
  return false;
}

async function look(dock: Dock, provider: BatchProvider, batch: Batch, id: string): Promise<void> {
  let state = await provider.check(id);
  if (state.status === 'gone') {
    if (dock.clock.now() < batch.createdAt + dock.graceMilliseconds) return;
    // Giving up means paying again, so one 404 is not enough.
    await dock.clock.sleep(SECOND);
    state = await provider.check(id);
  }
  if (state.status === 'gone') return giveUp(dock, batch);
  if (state.status === 'running') {
    if (dock.clock.now() <= batch.createdAt + RESULTS_KEPT) return;
    // A batch that is stuck may refuse to be cancelled, too.
    await provider.cancel(id).catch(() => {});
    return giveUp(dock, batch, `Batch ${id} at ${accountName(dock, batch.account)} has not ended in 30 days.`);
  }

  if (batch.needsRoom !== undefined && dock.room && !dock.room.has(batch.needsRoom))
    return dock.room.refused(batch, false);
  const expected = Math.min(state.expected, batch.requests.length);
  const found = await download(dock, batch, state, expected);
  const isShort = found.size < expected;
  if (isShort) {
    batch.shortReads = (batch.shortReads ?? 0) + 1;
    batch.shortSince ??= dock.clock.now();
    // A run that waits looks again within seconds, which is too soon to tell a hiccup from a loss.
    const hasLasted = dock.clock.now() >= batch.shortSince + 2 * dock.graceMilliseconds;
    const isFinal = batch.shortReads >= SHORT_READS && hasLasted;
    const next = isFinal ? 'The missing ones are asked for again.' : 'They will be fetched again.';
    dock.warn(`Only ${found.size} of the ${expected} results of batch ${id} could be read. ${next}`);
    if (!isFinal) return;
  }
  if (!makeRoom(dock, batch, found.values())) return;
  dock.shipments.read.push({ account: batch.account, id, at: dock.clock.now(), hasInput: true });
  close(
    dock,
    batch,
    found,
    state.fault ?? NO_LINE,
    isShort ? Math.max(0, batch.reserved - billed(batch, [...found.values()])) : 0,
  );
}

/** Looks once at every batch in flight, and delivers those that have ended. It must not run beside a `send`. */
export async function receive(dock: Dock): Promise<Trouble[]> {
  const troubles: Trouble[] = [];
  const limit = pLimit(AT_ONCE);
  for (const [account, batches] of groupBy(dock.shipments.batches, (batch) => batch.account)) {
    const note = (error: unknown): void => void troubles.push({ account, error });
    const before = troubles.length;
    const provider = await dock.connect(account).catch(note);
    if (provider?.kind === 'batch') {
      const intents = batches.filter(({ id }) => id === undefined);
      if (intents.length > 0) await recover(dock, provider, intents).catch(note);
      await limit.map(batches, async (batch) => {
        // After a few failures the service is down, and asking about every other batch would only take long.
        if (batch.id !== undefined && troubles.length - before < AT_ONCE)
          await look(dock, provider, batch, batch.id).catch(note);
      });
    }
    if (troubles.length === before) continue;
    const isPastSaving = (batch: Batch): boolean =>
      batch.account === account && dock.clock.now() > batch.createdAt + RESULTS_KEPT;
    for (const batch of dock.shipments.batches.filter(isPastSaving)) giveUp(dock, batch);
  }
  return troubles;
}
