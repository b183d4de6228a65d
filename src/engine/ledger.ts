import * as z from 'zod';
import type { Json } from '../basics/json.js';
import { shipmentsSchema } from './shipments-schema.js';

/** State is parsed from JSON, so walking these values again would prove nothing. */
const json = z.custom<Json>();

const askedSchema = z.object({
  request: z.string(),
  /** Absent on a first try. */
  attempt: z.object({ tries: z.int(), resamples: z.int(), doublings: z.int(), fallback: z.boolean() }).optional(),
  /** Billed requests that came before it, whose replies are kept so that they are never bought again. */
  earlier: z.array(z.string()).optional(),
});

export const itemSchema = z.object({
  job: z.string(),
  key: z.string(),
  input: json.optional(),
  budget: z.string(),
  /** Forgotten, rather than kept waiting, when its budget runs out before it starts. */
  optional: z.boolean().optional(),
  /** The journal: the request of each `ask`, and the result of each `once`, by step. */
  asked: z.record(z.string(), askedSchema).optional(),
  done: z.record(z.string(), json).optional(),
  /** US dollars that its cheapest unsent request must reserve, while it waits for budget. */
  needs: z.number().optional(),
  /** Sends nothing more. It ends unless it holds a paid answer, and then waits for the next submit. */
  cancelled: z.literal(true).optional(),
  /** Runs in which its job threw an unexpected error. */
  crashes: z.int().optional(),
});

const line = z.string().optional();

export const storedReplySchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('answer'),
    text: z.string(),
    toolCalls: z.array(z.object({ id: z.string(), name: z.string(), input: json })).optional(),
    native: json.optional(),
    line,
  }),
  z.object({ kind: z.literal('refused'), message: z.string(), line }),
  z.object({ kind: z.literal('cut'), line }),
  z.object({
    kind: z.literal('fault'),
    cause: z.enum(['transient', 'invalid', 'no-credit', 'queue-full']),
    message: z.string(),
    line,
  }),
]);

/** One submit's money, and how its items ended. */
const budgetSchema = z.object({
  id: z.string(),
  limit: z.number().nonnegative(),
  spent: z.number().nonnegative(),
  /** Whether any of its items has been answered, or has moved on to a later submit. */
  anyHope: z.boolean(),
  failed: z.int(),
  /** The first few distinct errors, and how often each came. */
  errors: z.array(z.object({ message: z.string(), times: z.int() })),
});

/** The ledger but for its two large parts, which are stored in pieces. */
export const ledgerHeadSchema = z.object({
  budgets: z.array(budgetSchema).default([]),
  /** US dollars billed on each of the last 30 days, oldest first. */
  spend: z.array(z.object({ day: z.iso.date(), cost: z.number(), saving: z.number() })).default([]),
  shipments: shipmentsSchema.prefault({}),
});

export type Asked = z.infer<typeof askedSchema>;
export type Item = z.infer<typeof itemSchema>;
export type StoredReply = z.infer<typeof storedReplySchema>;
export type Budget = z.infer<typeof budgetSchema>;

/** All that the engine knows between runs. */
export interface Ledger extends z.infer<typeof ledgerHeadSchema> {
  /** Unfinished items by job, then by key, oldest first. */
  items: Map<string, Map<string, Item>>;
  /** By request id. */
  replies: Map<string, StoredReply>;
}

export function emptyLedger(): Ledger {
  return { ...ledgerHeadSchema.parse({}), items: new Map(), replies: new Map() };
}

export function itemsOf(ledger: Ledger, job: string): Map<string, Item> {
  const items = ledger.items.get(job) ?? new Map<string, Item>();
  ledger.items.set(job, items);
  return items;
}

export function* allItems(ledger: Ledger): Generator<Item> {
  for (const items of ledger.items.values()) yield* items.values();
}

export function removeItem(ledger: Ledger, { job, key }: Pick<Item, 'job' | 'key'>): void {
  ledger.items.get(job)?.delete(key);
}

/** Every request in the item's journal. */
export function requestsOf({ asked = {} }: Item): string[] {
  return Object.values(asked).flatMap(({ request, earlier = [] }) => [...earlier, request]);
}

export function holdsPaidAnswer({ replies }: Ledger, item: Item): boolean {
  return requestsOf(item).some((id) => (replies.get(id)?.kind ?? 'fault') !== 'fault');
}

/** Drops the replies that no journal and no job needs. */
export function pruneReplies(ledger: Ledger, isKept: (request: string) => boolean): void {
  if (ledger.replies.size === 0) return;
  const needed = new Set<string>();
  for (const item of allItems(ledger)) if (item.asked) for (const id of requestsOf(item)) needed.add(id);
  for (const id of ledger.replies.keys()) if (!needed.has(id) && !isKept(id)) ledger.replies.delete(id);
}
