import * as z from 'zod';
import type { Clock } from '../basics/time.js';
import type { Model } from './model.js';
import type { Connect, Result } from './provider.js';

/** Goes into a URL's path, so it may not hold anything that could lead elsewhere. */
const batchId = z.string().regex(/^[\w][\w.:-]{0,199}$/);
const amount = z.number().nonnegative();

const priceSchema = z.object({
  input: amount,
  output: amount,
  cacheRead: amount.optional(),
  cacheWrite: amount.optional(),
  cacheWriteLong: amount.optional(),
  longContext: z.object({ above: amount, input: amount, output: amount }).optional(),
});

const batchSchema = z.object({
  tag: z.string(),
  /** Absent until the provider has confirmed the batch: so far it is only an intent. */
  id: batchId.optional(),
  account: z.string(),
  model: z.string(),
  /** As it was when the batch went out, since the model may have left the settings by the time it returns. */
  price: priceSchema,
  budget: z.string(),
  /** Whether the provider's own result lines are wanted. */
  raw: z.boolean(),
  requests: z.array(z.string()),
  /** US dollars: the sum of the requests' worst cases. */
  reserved: amount,
  createdAt: z.number(),
  /** When an unconfirmed batch was first looked for. It cannot have been created later. */
  soughtAt: z.number().optional(),
  /** Looks at which the results came down whole, yet with lines missing. */
  shortReads: z.int().optional(),
});

/** What is at the providers. */
export const shipmentsSchema = z.object({
  batches: z.array(batchSchema).default([]),
  /** Our own batches that have been read, until they are deleted at the provider. */
  read: z.array(z.object({ account: z.string(), id: batchId, at: z.number(), hasInput: z.boolean() })).default([]),
  /** Batches that were examined in a search and hold nothing for us. */
  passedOver: z.array(z.object({ id: z.string(), at: z.number() })).default([]),
  /** A span of time whose state was lost, so that batches of ours may be unknown. */
  erased: z.object({ since: z.number(), until: z.number() }).optional(),
  /** Models whose queue was full: they get one batch at a time, of at most `size` requests. */
  throttles: z
    .array(z.object({ account: z.string(), model: z.string(), size: z.int().positive(), at: z.number() }))
    .default([]),
  /** Creates that have failed in a row, so that a lasting outage is told from a hiccup. */
  failedCreates: z.int().default(0),
});

export type Batch = z.infer<typeof batchSchema>;
export type Shipments = z.infer<typeof shipmentsSchema>;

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

/** What sending and receiving work with. */
export interface Dock {
  shipments: Shipments;
  connect: Connect;
  clock: Clock;
  maxBatchSize: number;
  /** How long a provider may take to show a new batch. Until then, not finding one proves nothing. */
  graceMilliseconds: number;
  /** Makes `shipments`, and whatever has been delivered, durable. */
  save(): Promise<void>;
  /** Called in the same tick in which the batch leaves `shipments`, so that no save sees one without the other. */
  deliver(delivery: Delivery): void;
  /** A batch is known to exist. */
  confirmed(batch: Batch & { id: string }): void;
  warn(message: string): void;
}

/** The ids that a search for a lost batch passes over. */
export function knownBatches({ batches, read, passedOver }: Shipments): Set<string | undefined> {
  return new Set([...batches, ...read, ...passedOver].map(({ id }) => id));
}

export function forget(shipments: Shipments, batch: Batch): void {
  shipments.batches = shipments.batches.filter((other) => other !== batch);
}
