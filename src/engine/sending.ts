import { randomUUID } from 'node:crypto';
import { messageOf } from '../basics/errors.js';
import { SECOND } from '../basics/time.js';
import { groupBy, type Parcel, pack } from './packing.js';
import { type BatchProvider, ProviderError } from './provider.js';
import { type Batch, type Dock, forget, type Order } from './shipments.js';
import { allowance, throttle } from './throttle.js';

const BUSY_WAITS = [2 * SECOND, 8 * SECOND];

/** A create that failed. Unless its reason is `unclear`, its orders were not sent. */
export interface Setback {
  account: string;
  orders: Order[];
  error: ProviderError;
}

export interface Sent {
  /** Orders that wait their turn: the queue was full, or an earlier create of their account failed. */
  held: Order[];
  setbacks: Setback[];
}

interface Intent {
  batch: Batch;
  orders: Parcel;
}

export function intend(orders: Parcel, createdAt: number): Intent {
  const [{ model, budget, raw }] = orders;
  const requests = orders.map(({ id }) => id);
  const reserved = orders.reduce((sum, { ceiling }) => sum + ceiling, 0);
  const tag = `offpeak-${randomUUID()}`;
  return {
    orders,
    batch: {
      tag,
      account: model.account,
      model: model.id,
      price: model.price,
      budget,
      raw,
      requests,
      reserved,
      createdAt,
    },
  };
}

/** Repeats only a create that certainly had no effect. */
async function create(
  { clock }: Dock,
  provider: BatchProvider,
  { batch, orders }: Intent,
): Promise<string | ProviderError> {
  for (let tries = 0; ; tries++) {
    try {
      const requests = orders.map((order) => ({
        id: order.id,
        endpoint: order.endpoint,
        maxTokens: order.maxTokens,
        body: order.body(),
      }));
      return await provider.create({ tag: batch.tag, model: batch.model, requests });
    } catch (cause) {
      const error = cause instanceof ProviderError ? cause : new ProviderError('unclear', messageOf(cause), { cause });
      const wait = BUSY_WAITS[tries];
      if (error.reason !== 'busy' || wait === undefined) return error;
      await clock.sleep(wait);
    }
  }
}

function parcelsOf(
  dock: Dock,
  provider: BatchProvider,
  orders: Order[],
  most: number,
): { now: Parcel[]; later: Order[] } {
  const queues = [...groupBy(orders, ({ model }) => model.id).values()].map((queued) => {
    const [{ model }] = queued;
    const allowed = allowance(dock.shipments, { account: model.account, model: model.id });
    const requests = Math.min(provider.limits.requests, most, allowed.requests);
    const parcels = pack(queued, { ...provider.limits, requests });
    return { now: parcels.slice(0, allowed.batches), later: parcels.slice(allowed.batches).flat() };
  });
  return { now: queues.flatMap(({ now }) => now), later: queues.flatMap(({ later }) => later) };
}

/**
 * Sends one account's orders: saves the intent, creates each batch, and saves their ids. If the intent cannot be
 * saved, nothing is bought. An unclear create stays in the shipments, unconfirmed, until a search settles it. A batch
 * that is refused for its size goes again in halves.
 */
export async function send(
  dock: Dock,
  provider: BatchProvider,
  orders: Order[],
  most = dock.maxBatchSize,
): Promise<Sent> {
  const { shipments, clock } = dock;
  const { now, later } = parcelsOf(dock, provider, orders, most);
  const intents = now.map((parcel) => intend(parcel, clock.now()));
  if (intents.length === 0) return { held: later, setbacks: [] };

  shipments.batches = [...shipments.batches, ...intents.map(({ batch }) => batch)];
  try {
    await dock.save();
  } catch (error) {
    for (const { batch } of intents) forget(shipments, batch);
    throw error;
  }

  const held = [later];
  const setbacks: Setback[] = [];
  const oversized: Parcel[] = [];
  // An invalid batch says nothing of the others; any other failure would only repeat.
  const isStopped = (): boolean => setbacks.some(({ error }) => error.reason !== 'invalid');
  for (const intent of intents) {
    const { batch } = intent;
    if (isStopped()) {
      forget(shipments, batch);
      held.push(intent.orders);
      continue;
    }
    const created = await create(dock, provider, intent);
    if (typeof created === 'string') {
      shipments.failedCreates = 0;
      dock.confirmed(Object.assign(batch, { id: created, createdAt: clock.now() }));
      continue;
    }
    if (created.isTooLarge && intent.orders.length > 1) {
      forget(shipments, batch);
      oversized.push(intent.orders);
      continue;
    }
    setbacks.push({ account: batch.account, orders: intent.orders, error: created });
    if (created.reason === 'unclear') batch.soughtAt = clock.now();
    else forget(shipments, batch);
    if (created.reason === 'queue-full' && throttle(shipments, batch, clock.now())) continue;
    // These fail the run by themselves, and say nothing of whether the service is up.
    if (created.reason !== 'auth' && created.reason !== 'no-credit') shipments.failedCreates += 1;
  }
  await dock.save();
  if (oversized.length === 0 || isStopped()) return { held: [...held, ...oversized].flat(), setbacks };
  const largest = oversized.reduce((size, { length }) => Math.max(size, length), 0);
  const halves = await send(dock, provider, oversized.flat(), Math.ceil(largest / 2));
  return { held: [...held, halves.held].flat(), setbacks: [...setbacks, ...halves.setbacks] };
}
