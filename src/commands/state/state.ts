import * as z from 'zod';
import {
  allItems,
  itemSchema,
  itemsOf,
  type Ledger,
  ledgerHeadSchema,
  storedReplySchema,
} from '../../engine/ledger.js';
import { recordsSchema } from '../../jobs/records.js';
import { outboxSchema } from '../../publish/notify/outbox.js';
import { postedSchema } from '../../publish/posted.js';

const named = { job: z.string(), path: z.string(), reason: z.string() };

/** What the commands themselves remember. */
const memoSchema = z.object({
  /** Each job's last submit, with the flags or inputs that a collect should go on using. */
  submits: z
    .array(
      z.object({
        job: z.string(),
        at: z.number(),
        provider: z.enum(['anthropic', 'openai', 'azure', 'ollama', 'sandbox']).optional(),
        model: z.string().optional(),
      }),
    )
    .default([]),
  /** For the dashboard. */
  failed: z.array(z.object({ ...named, message: z.string(), at: z.number() })).default([]),
  skipped: z.array(z.object(named)).default([]),
});

export const storedSchema = z.object({
  ledger: ledgerHeadSchema.prefault({}),
  items: z.array(itemSchema).default([]),
  replies: z.array(z.tuple([z.string(), storedReplySchema])).default([]),
  records: recordsSchema.prefault({}),
  posted: postedSchema.prefault({}),
  outbox: outboxSchema.prefault({}),
  memo: memoSchema.prefault({}),
});

type Stored = z.infer<typeof storedSchema>;
export type Memo = z.infer<typeof memoSchema>;

/** All that outlives a run. */
export interface State extends Omit<Stored, 'ledger' | 'items' | 'replies'> {
  ledger: Ledger;
}

export function fromStored({ ledger: head, items, replies, ...rest }: Stored): State {
  const ledger: Ledger = { ...head, items: new Map(), replies: new Map(replies) };
  for (const item of items) itemsOf(ledger, item.job).set(item.key, item);
  return { ledger, ...rest };
}

export function toStored({ ledger, ...rest }: State): Stored {
  const { items: _, replies, ...head } = ledger;
  return { ledger: head, items: [...allItems(ledger)], replies: [...replies], ...rest };
}

export function emptyState(): State {
  return fromStored(storedSchema.parse({}));
}
