import { messageOf } from '../../basics/errors.js';
import type { Proposals } from '../../jobs/proposal.js';
import type { Pull } from './api.js';
import { ensurePull, type PullsRun } from './ensure-pull.js';
import { isLive } from './observe.js';
import type { PullsPlace } from './place.js';
import type { PullRecord, PullsPosted } from './posted.js';

export type PullsPublished = PullsRun['result'] & {
  /** The first failure. The other jobs have still had their turn, and every proposal is kept. */
  error?: Error;
};

/** Makes each job's branch and pull request agree with its proposals. Running it twice changes nothing. */
export async function ensurePulls(
  place: PullsPlace,
  { proposals, posted, tip, dry }: { proposals: Proposals; posted: PullsPosted; tip(): Promise<string>; dry: boolean },
  observed?: ReadonlyMap<string, Pull | undefined>,
): Promise<PullsPublished> {
  const result: PullsPublished = { pullRequests: [], wouldPublish: [], warnings: [], notices: [], open: [] };
  for (const job of new Set([...proposals.open, ...posted.filter(isLive)].map((entry) => entry.job))) {
    const record = recordOf(posted, job);
    try {
      await ensurePull({ place, proposals, record, tip: await tip(), dry, result }, observed?.get(job));
    } catch (error) {
      result.error ??= error instanceof Error ? error : new Error(messageOf(error));
    }
    if (record.number !== undefined) result.open.push({ job, number: record.number });
  }
  return result;
}

function recordOf(posted: PullsPosted, job: string): PullRecord {
  const record = posted.find((known) => known.job === job) ?? { job, carried: [], seen: 0 };
  if (!posted.includes(record)) posted.push(record);
  return record;
}
