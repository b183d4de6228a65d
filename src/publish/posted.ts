import * as z from 'zod';
import { pullsPostedSchema } from './pulls/posted.js';

/** What the publishers remember between runs. Issues describe themselves, so nothing here is kept for each of them. */
export const postedSchema = z.object({
  /** Closed issues that last changed at or before this time have been learnt from. */
  closedUntil: z.int().min(0).max(8e15).optional(),
  /** The dashboard's issue, and a digest of what it says. */
  dashboard: z.object({ number: z.int().positive(), digest: z.string() }).optional(),
  /** A digest of the last upload to code scanning. */
  sarif: z.string().optional(),
  pulls: pullsPostedSchema,
});

export type Posted = z.infer<typeof postedSchema>;
