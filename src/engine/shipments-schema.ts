import * as z from 'zod';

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
  /** When the first of those was. */
  shortSince: z.number().optional(),
  /** Bytes of state that its results need, while they stay at the provider for want of those. */
  needsRoom: amount.optional(),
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
