import { count } from '../../basics/plain-text.js';
import { addProposal, type Proposals } from '../../jobs/proposal.js';
import { type Change, changesAt } from '../changes.js';
import * as api from './api.js';
import { type Branch, contentsOf, inspect, rebuild } from './branch.js';
import { idOf, manifestIn } from './manifest.js';
import { isLive, learn } from './observe.js';
import { branchOf, type PullsPlace } from './place.js';
import type { PullRecord } from './posted.js';
import { proposalsOn } from './recover.js';
import { blockedNotice, bodyOf, heldNotice, type Notice, titleOf, withdrawnBody } from './wording.js';

export interface PullsRun {
  place: PullsPlace;
  proposals: Proposals;
  record: PullRecord;
  /** The newest commit that this run knows of. */
  tip: string;
  dry: boolean;
  result: {
    pullRequests: string[];
    wouldPublish: string[];
    warnings: string[];
    /** Markdown for the dashboard, safe as it is. */
    notices: string[];
    open: { job: string; number: number }[];
  };
}

/** What GitHub has for one job. */
interface Found {
  name: string;
  branch: Branch;
  base: string;
  baseHead: string;
  latest?: api.Pull;
  open?: api.Pull;
}

/** Brings one job's branch and pull request up to date. Each step can be cut short and run again. */
export async function ensurePull(run: PullsRun, observed?: api.Pull): Promise<void> {
  // What was seen earlier in the run is good enough for doing nothing. Any write follows a new look.
  if (await isUpToDate(run, observed)) return;
  const { place, record, result } = run;
  const name = branchOf(record.job, place.stateName);
  const pulls = await api.listPulls(place, name);
  learn(pulls, run.proposals, record);
  if (!isLive(record) && ofJob(run.proposals.open, record).length === 0) return;
  const open = pulls.find(({ isOpen }) => isOpen);
  if (await isUpToDate(run, open)) return;

  const found = await look(run, name, pulls);
  const changes = await wanted(run, found);
  if (!changes) {
    result.warnings.push(`${name} was not updated: this clone lacks commits that GitHub has. Run git pull.`);
  } else if (found.branch.kind === 'theirs') {
    const waiting = changes.filter(({ proposal }) => !record.carried.includes(idOf(proposal))).length;
    if (waiting > 0) tell(run, heldNotice(place, found, waiting));
  } else if (changes.length === 0) {
    await withdraw(run, found);
  } else if (await ensureBranch(run, found, changes)) {
    await ensureDescribed(run, found, changes);
  }
}

/** The usual hour, which needs no further call: the pull request is as Offpeak left it, and there is nothing new. */
async function isUpToDate(run: PullsRun, open: api.Pull | undefined): Promise<boolean> {
  const { place, proposals, record, tip } = run;
  if (!open?.isLabelled || open.head !== record.head) return false;
  const own = ofJob(proposals.open, record);
  const ids = [...own, ...ofJob(proposals.suspicions, record)].map(idOf);
  if (ids.toSorted().join() !== record.carried.toSorted().join()) return false;
  const changes = await changesAt(own, (await place.sources()).repository, tip);
  // A job's output goes on applying when somebody edits the file, but the branch then conflicts.
  const isSame = changes.length === own.length && contentsOf(changes) === record.contents;
  return isSame && bodyFor(run, changes, open) === open.body;
}

async function look({ place, tip }: PullsRun, name: string, pulls: api.Pull[]): Promise<Found> {
  const base = await place.defaultBranch();
  // A developer's HEAD may be on another branch, or not pushed, so GitHub is asked.
  const baseHead = (await api.branchHead(place, base)) ?? tip;
  const branch = await inspect(place, name, pulls[0], baseHead);
  return { name, branch, base, baseHead, latest: pulls[0], open: pulls.find(({ isOpen }) => isOpen) };
}

/** The changes that belong on the branch. Nothing when the commits that decide it cannot be read. */
async function wanted(run: PullsRun, { branch, baseHead, latest, open }: Found): Promise<Change[] | undefined> {
  const { place, proposals, record } = run;
  const { job } = record;
  const { repository } = await place.sources();
  if (!(await repository.ensure(baseHead))) return undefined;
  let changes = await changesAt(ofJob(proposals.open, record), repository, baseHead);

  const isUnknown = branch.kind === 'ours' && branch.head !== record.head && branch.contents !== contentsOf(changes);
  if (isUnknown && (open || !(latest?.isTrusted && latest.head === branch.head))) {
    const manifest = (open?.isTrusted && manifestIn(open.body)) || [];
    const recovered = await proposalsOn(repository, branch, { job, manifest, now: place.clock.now() });
    if (!recovered) return undefined;
    // A pull request that has been reopened is wanted after all.
    const reprieved = new Set(manifest.flatMap(({ fingerprints }) => fingerprints));
    proposals.declined = proposals.declined.filter((fingerprint) => !reprieved.has(fingerprint));
    const taken = new Set(changes.map(({ proposal }) => proposal.path));
    for (const proposal of recovered) if (!taken.has(proposal.path)) addProposal(proposals, proposal);
    changes = await changesAt(ofJob(proposals.open, record), repository, baseHead);
  }
  if (baseHead === run.tip) {
    const current = new Set(changes.map(({ proposal }) => proposal));
    proposals.open = proposals.open.filter((proposal) => proposal.job !== job || current.has(proposal));
  }
  return changes;
}

async function withdraw({ place, record, dry, result }: PullsRun, { name, branch, open }: Found): Promise<void> {
  if (dry) {
    if (open) result.wouldPublish.push(`Close pull request #${open.number}: none of its changes applies any more`);
    return;
  }
  if (open) await api.updatePull(place, open.number, { state: 'closed', body: withdrawnBody(open.body) });
  const isInUse = branch.kind === 'ours' && (open !== undefined || branch.head === record.head);
  if (isInUse) await api.moveBranch(place, name, branch.head);
  record.seen = Math.max(record.seen, open?.number ?? 0);
  record.number = undefined;
  record.head = undefined;
  record.carried = [];
}

/** False when somebody pushed in the meantime. */
async function ensureBranch(run: PullsRun, found: Found, changes: Change[]): Promise<boolean> {
  const { place, record, result } = run;
  const { name, branch, baseHead, open } = found;
  // The default branch moving on is no reason to push: that would notify reviewers and dismiss their approvals.
  const isCurrent =
    branch.kind === 'ours' &&
    branch.contents === contentsOf(changes) &&
    (open !== undefined || branch.head === record.head || branch.parent === baseHead);
  if (run.dry) {
    if (!isCurrent) result.wouldPublish.push(`Push ${count(changes.length, 'file')} to ${name}`);
    return true;
  }
  const title = titleOf(record.job, place.stateName);
  const head = isCurrent ? branch.head : await rebuild(place, { name, branch, tip: baseHead, title }, changes);
  if (head === undefined) return false;
  record.head = head;
  record.contents = contentsOf(changes);
  record.carried = changes.map(({ proposal }) => idOf(proposal));
  return true;
}

async function ensureDescribed(run: PullsRun, found: Found, changes: Change[]): Promise<void> {
  const { place, record, result } = run;
  const { name, base, open } = found;
  const body = bodyFor(run, changes, open);
  if (run.dry) {
    const action = open ? `Update pull request #${open.number}` : `Open a pull request from ${name}`;
    if (body !== open?.body) result.wouldPublish.push(action);
    return;
  }
  const pull =
    open ?? (await api.openPull(place, { head: name, base, title: titleOf(record.job, place.stateName), body }));
  if (!pull) return tell(run, blockedNotice(place, found, changes.length));
  record.number = pull.number;
  if (!open) result.pullRequests.push(pull.url);
  else if (body !== open.body) await api.updatePull(place, pull.number, { body });
  record.carried.push(...ofJob(run.proposals.suspicions, record).map(idOf));
  // The label would vouch for a stranger's pull request from our branch.
  if (!pull.isLabelled && (!open || open.isTrusted)) await api.label(place, pull.number);
}

function bodyFor({ proposals, record }: PullsRun, changes: Change[], open: api.Pull | undefined): string {
  return bodyOf(record.job, changes, ofJob(proposals.suspicions, record), open?.body ?? '');
}

function ofJob<Item extends { job: string }>(items: Item[], record: PullRecord): Item[] {
  return items.filter(({ job }) => job === record.job);
}

function tell({ result }: PullsRun, { markdown, plain }: Notice): void {
  result.notices.push(markdown);
  result.warnings.push(plain);
}
