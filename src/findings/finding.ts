import * as z from 'zod';

/** Worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const CATEGORIES = [
  'bug',
  'security',
  'concurrency',
  'data-loss',
  'performance',
  'behaviour-change',
  'license',
] as const;
export type Category = (typeof CATEGORIES)[number];

export const findingSchema = z.object({
  /** Made from the file and the quoted code when first seen, and kept from then on. Hex digits. */
  id: z.string().regex(/^[0-9a-f]{8,40}$/),
  job: z.string(),
  /** `unsure` is listed on the dashboard alone. `rejected` and `dismissed` are kept so as not to be said again. */
  status: z.enum(['open', 'unsure', 'rejected', 'fixed', 'dismissed']),
  /** Where it was last seen. */
  path: z.string(),
  line: z.int().positive(),
  commit: z.string().regex(/^[0-9a-f]{40,64}$/),
  /** The whole lines that the model's quote touches, redacted. */
  quote: z.string(),
  severity: z.enum(SEVERITIES),
  category: z.enum(CATEGORIES),
  /** From the `security` job, a leaked secret, or of the category `security`: subject to `disclose`. */
  security: z.boolean(),
  title: z.string(),
  explanation: z.string(),
  fix: z.string(),
  /** Such as `CWE-89`. */
  cwe: z.string().optional(),
  /** What the second round said. */
  verification: z.string().optional(),
  /** Its issue's number, once it has one. */
  issue: z.int().positive().optional(),
  /** When `status` last changed. */
  changedAt: z.number(),
});

export type Finding = z.infer<typeof findingSchema>;
