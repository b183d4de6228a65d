import { DAY, SECOND } from '../../basics/time.js';
import type { Book } from '../../findings/book.js';
import { type Finding, isListed } from '../../findings/finding.js';
import { dismiss, reopen } from '../../findings/life-cycle.js';
import { restore } from '../../findings/marker.js';
import type { Target } from '../github/run.js';
import type { Posted } from '../posted.js';
import { findIssue, type Issue, listIssues } from './api.js';
import { shardOf } from './stamp.js';
import { findingTitle } from './wording.js';

/** How far back the list of closed issues may reach before `closedUntil` moves, which costs a save of the state. */
const WINDOW = { time: 7 * DAY, issues: 50 };

/** This shard's issues that have been read, by number: all that are open, and some that are closed. */
export type Seen = Map<number, Issue>;

/** Folds into the book what people did and what lost state knew. Two calls, unless an issue has gone missing. */
export async function observeIssues(target: Target, book: Book, posted: Posted): Promise<Seen> {
  const { closedUntil } = posted;
  const since = closedUntil !== undefined && { since: new Date(closedUntil + SECOND).toISOString() };
  const open = await listIssues(target, { state: 'open' });
  const closed = await listIssues(target, { state: 'closed', ...since });
  const known = new Set([posted.dashboard?.number, ...book.findings.map(({ issue }) => issue)]);
  // Open ones first: where two issues have one marker, the finding takes the first.
  const ours = [...open, ...closed].filter((issue) => known.has(issue.number) || isOurs(issue, target));
  const seen: Seen = new Map(ours.map((issue) => [issue.number, issue]));

  const now = target.clock.now();
  for (const finding of book.findings.filter(isListed)) await lookUp(target, book, finding, seen);
  for (const issue of seen.values()) learn(book, issue, now);
  if (closed.length > WINDOW.issues || closed.some(({ updatedAt }) => now - updatedAt > WINDOW.time)) {
    posted.closedUntil = closed.reduce((latest, { updatedAt }) => Math.max(latest, updatedAt), 0);
  }
  return seen;
}

/** Reads a finding's issue if no list held it. Whoever deleted or moved the issue has dismissed the finding. */
export async function lookUp(target: Target, book: Book, finding: Finding, seen: Seen): Promise<void> {
  if (finding.issue === undefined || seen.has(finding.issue)) return;
  const issue = await findIssue(target, finding.issue);
  if (issue) {
    seen.set(issue.number, issue);
    learn(book, issue, target.clock.now());
  } else {
    delete finding.issue;
    dismiss(book, finding.id, 'closed', target.clock.now());
  }
}

function isOurs({ isPull, hasTrustedAuthor, stamp }: Issue, { stateName }: Target): boolean {
  return !isPull && hasTrustedAuthor && stamp?.shard === shardOf(stateName);
}

function learn(book: Book, issue: Issue, now: number): void {
  const finding = book.findings.find((known) => known.issue === issue.number);
  if (!finding) {
    // Reopened after Offpeak closed it, the issue is people's own.
    const isTakenOver = issue.state === 'open' && issue.stamp?.kind === 'fixed';
    if (issue.stamp?.kind === 'dashboard' || isTakenOver) return;
    restore(book, { ...issue, title: findingTitle(issue), body: issue.content }, now);
  } else if (issue.closedByPerson) {
    dismiss(book, finding.id, issue.stateReason === 'not_planned' ? 'not-planned' : 'closed', now);
  } else if (issue.state === 'open') {
    reopen(book, finding.id, now);
  }
}
