import type { Clock } from '../basics/time.js';
import type { Model } from './model.js';
import type { Connect, Result } from './provider.js';
// Types alone, so that a client with no saved state to check never loads the validator.
import type { Batch, Shipments } from './shipments-schema.js';

export type { Batch, Shipments };

/** A request that is about to be sent. */
export interface Order {
  id: string;
  model: Pick<Model, 'account' | 'id' | 'price'>;
  endpoint: string;
  budget: string;
  raw: boolean;
  bytes: number;
  maxTokens: number;
  /** The texts that it has embedded, where the provider limits those of a batch. */
  inputs?: number;
  /** US dollars: its worst case. */
  ceiling: number;
  /** Made again when it is sent, so that a million orders do not each hold a copy of the system prompt. */
  body(): string;
}

/** What came back for one batch. */
export interface Delivery {
  batchId: string | undefined;
  account: string;
  budget: string;
  raw: boolean;
  /** One for each request sent; a fault stands in for a missing line. */
  results: Result[];
  /** US dollars billed. */
  cost: number;
  /** US dollars that lost results may have cost. They count against the budget. */
  presumed: number;
}

/** What is left of a store that has a limit. */
export interface Room {
  /** The bytes that these results would add to the state. */
  sizeOf(results: Result[], raw: boolean): number;
  has(bytes: number): boolean;
  take(bytes: number): void;
  /** Tells the user of a batch that is left unread. `isNews` the first time. */
  refused(batch: Batch, isNews: boolean): void;
}

/** What sending and receiving work with. */
export interface Dock {
  shipments: Shipments;
  connect: Connect;
  clock: Clock;
  maxBatchSize: number;
  /** How long a provider may take to show a new batch. Until then, not finding one proves nothing. */
  graceMilliseconds: number;
  room?: Room;
  /** Makes `shipments`, and whatever has been delivered, durable. */
  save(): Promise<void>;
  /** Called in the same tick in which the batch leaves `shipments`, so that no save sees one without the other. */
  deliver(delivery: Delivery): void;
  /** A batch is known to exist. */
  confirmed(batch: Batch & { id: string }): void;
  warn(message: string): void;
  /** What its user calls an account. By default, its id. */
  nameOf?(account: string): string;
}

export function accountName({ nameOf }: Pick<Dock, 'nameOf'>, account: string): string {
  return nameOf?.(account) ?? account;
}

/** The ids that a search for a lost batch passes over. */
export function knownBatches({ batches, read, passedOver }: Shipments): Set<string | undefined> {
  return new Set([...batches, ...read, ...passedOver].map(({ id }) => id));
}

export function forget(shipments: Shipments, batch: Batch): void {
  shipments.batches = shipments.batches.filter((other) => other !== batch);
}

export function requestsInFlight({ batches }: Shipments): Set<string> {
  const ids = new Set<string>();
  for (const { requests } of batches) for (const id of requests) ids.add(id);
  return ids;
}
