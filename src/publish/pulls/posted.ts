import * as z from 'zod';

const pullRecordSchema = z.object({
  job: z.string(),
  /** The open pull request, if there is one. */
  number: z.int().positive().optional(),
  /** The last commit that Offpeak put on the branch. */
  head: z.string().optional(),
  /** A digest of what that commit changes. */
  contents: z.string().optional(),
  /** Ids of the proposals and suspicions that the branch and its pull request show. */
  carried: z.array(z.string()).default([]),
  /** Closed pull requests up to this number have been learnt from. */
  seen: z.int().default(0),
});

export type PullRecord = z.infer<typeof pullRecordSchema>;

/** One record for each job that has ever proposed a change. */
export const pullsPostedSchema = z.array(pullRecordSchema).default([]);

export type PullsPosted = z.infer<typeof pullsPostedSchema>;
