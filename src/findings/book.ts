import * as z from 'zod';
import { findingSchema } from './finding.js';

/** Everything remembered about findings. */
export const bookSchema = z.object({
  findings: z.array(findingSchema).default([]),
  /** Totals since the start, which outlast pruned findings. */
  fixed: z.int().default(0),
  dismissed: z.int().default(0),
  /** The commit that the findings were last checked against. */
  tip: z
    .string()
    .regex(/^[0-9a-f]{40,64}$/)
    .optional(),
  /** Some finding has been added or changed since then. */
  unchecked: z.literal(true).optional(),
});

export type Book = z.infer<typeof bookSchema>;
