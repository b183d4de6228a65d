import * as z from 'zod';
import { findingSchema } from './finding.js';

/** Everything remembered about findings. */
export const bookSchema = z.object({
  findings: z.array(findingSchema).default([]),
  /** Totals since the start, which outlast pruned findings. */
  fixed: z.int().default(0),
  dismissed: z.int().default(0),
});

export type Book = z.infer<typeof bookSchema>;
