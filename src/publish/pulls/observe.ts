import { OffpeakError } from '../../basics/errors.js';
import type { Proposals } from '../../jobs/proposal.js';
import { listPulls, type Pull } from './api.js';
import { idOf, manifestIn } from './manifest.js';
import { branchOf, type PullsPlace } from './place.js';
import type { PullRecord, PullsPosted } from './posted.js';

/**
 * Learns which pull requests were merged or turned down, and returns each job's open one.
 * It makes no call for a job with nothing on GitHub.
 */
export async function observePulls(
  place: Omit<PullsPlace, 'sources'>,
  proposals: Proposals,
  posted: PullsPosted,
): Promise<Map<string, Pull | undefined>> {
  const open = new Map<string, Pull | undefined>();
  for (const record of posted.filter(isLive)) {
    try {
      const pulls = await listPulls(place, branchOf(record.job, place.stateName));
      learn(pulls, proposals, record);
      open.set(
        record.job,
        pulls.find(({ isOpen }) => isOpen),
      );
    } catch (error) {
      // Publishing will name the permission. Until then the run can still collect what has been paid for.
      if (!(error instanceof OffpeakError && error.code === 'missing-permission')) throw error;
    }
  }
  return open;
}

export function isLive(record: PullRecord): boolean {
  return record.number !== undefined || record.head !== undefined;
}

/** Folds what became of a job's pull requests into the proposals. */
export function learn(pulls: Pull[], proposals: Proposals, record: PullRecord): void {
  const open = pulls.find((pull) => pull.isOpen);
  const closed = pulls.filter((pull) => !pull.isOpen && (pull.number > record.seen || pull.number === record.number));
  for (const pull of closed.toSorted((a, b) => a.number - b.number)) {
    learnClosed(pull, proposals, record);
    record.seen = Math.max(record.seen, pull.number);
  }
  record.number = open?.number;
}

function learnClosed(pull: Pull, proposals: Proposals, record: PullRecord): void {
  const manifest = pull.isTrusted ? manifestIn(pull.body) : undefined;
  // Anyone may open and close a pull request from our branch. That decides nothing.
  if (!pull.isTrusted && !pull.isMerged) return;
  const wasWithdrawn = manifest?.length === 0;
  const carried = new Set(wasWithdrawn ? [] : record.carried);
  const refused = [...(manifest ?? []), ...proposals.open.filter((proposal) => carried.has(idOf(proposal)))];
  const fingerprints = new Set(pull.isMerged ? [] : refused.flatMap((proposal) => proposal.fingerprints));

  proposals.declined = [...new Set([...proposals.declined, ...fingerprints])];
  proposals.open = proposals.open.filter(
    (proposal) => !carried.has(idOf(proposal)) && !proposal.fingerprints.some((one) => fingerprints.has(one)),
  );
  proposals.suspicions = proposals.suspicions.filter((suspicion) => !carried.has(idOf(suspicion)));
  record.carried = [];
  record.head = undefined;
}
