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

const hash = z.string().regex(/^[0-9a-f]{4,16}$/);
const hashes = z.array(hash).max(16);
const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

/** How to find quoted code again, in hashes and counts: it holds none of the code. */
export const placeSchema = z.object({
  /** The hash and length of the quoted lines, layout aside. */
  hash,
  size: z.int().nonnegative(),
  /** Each quoted line that is not trivial. */
  lines: hashes,
  /** The few tokens on either side, which a formatter leaves alone when it joins lines. */
  edges: hashes,
  /** The lines that it is indented under, outermost first, and its neighbours, nearest first. */
  headings: hashes,
  above: hashes,
  below: hashes,
  /** Where the file holds the same code `count` times, of which this is the `nth`, from 0. */
  twins: z
    .object({
      count: z.int(),
      nth: z.int(),
      /** The score of the other that is most like this one. */
      likeness: z.int(),
      /** The headings of those that stand under other headings, a hash for each. */
      homes: hashes,
    })
    .optional(),
});

export type Place = z.infer<typeof placeSchema>;

export const findingSchema = z.object({
  /** Made from the file and the quoted code when first seen, and kept from then on. Hex digits. */
  id: z.string().regex(/^[0-9a-f]{8,40}$/),
  /** The job that found it first. */
  job: z.string(),
  /** The job whose words it has, if that is another. */
  author: z.string().optional(),
  /** `unsure` is listed on the dashboard alone. `rejected` and `dismissed` are kept so as not to be said again. */
  status: z.enum(['open', 'unsure', 'rejected', 'fixed', 'dismissed']),
  /** What its issue links to. These change only when the link would be wrong. */
  path: z.string(),
  line: z.int().positive(),
  commit: objectId,
  /** The whole lines that the model's quote touches, redacted. Empty after `restore`, until the code is found. */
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
  /** As of `commit`. */
  place: placeSchema.optional(),
  /** The newest version of the file that it was looked for in. `place` is there if it differs from the one above. */
  seen: z.object({ commit: objectId, blob: objectId, place: placeSchema.optional() }).optional(),
  /** The hash of the function around it when it was last judged. */
  scope: hash.optional(),
  /** Found by a rule, such as a secret or a licence, so no model is asked about it. */
  certain: z.literal(true).optional(),
  /** Other claims were made about its line, so a later report there may be one of those and does not reword it. */
  contested: z.literal(true).optional(),
  dismissal: z.enum(['not-planned', 'closed']).optional(),
  /** Since when its code has been missing. */
  goneAt: z.number().optional(),
});

export type Finding = z.infer<typeof findingSchema>;

export function bySeverity(one: { severity: Severity }, other: { severity: Severity }): number {
  return SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity);
}

/** Whether people are shown it. */
export function isListed({ status }: Finding): boolean {
  return status === 'open' || status === 'unsure';
}

/** Fixed, and its issue closed by a person. That issue stays closed, so a return of the defect is a new finding. */
export function isRetired({ status, dismissal }: Finding): boolean {
  return status === 'fixed' && dismissal !== undefined;
}
