import { DAY } from '../basics/time.js';
import type { Book } from './book.js';
import { bySeverity, type Finding, isListed } from './finding.js';

/** How long a finding is remembered once it is fixed, or dismissed and its code gone. */
const MEMORY = 28 * DAY;
/** How many "not planned" findings outlast that, in case their code comes back. */
const MOST_REFUSALS = 500;

/** Open and unsure findings, worst first, in an order that does not depend on when they were found. */
export function openFindings(book: Book): Finding[] {
  return book.findings.filter(isListed).sort(worstFirst);
}

function worstFirst(one: Finding, other: Finding): number {
  return (
    bySeverity(one, other) ||
    Number(one.status === 'unsure') - Number(other.status === 'unsure') ||
    compare(one.path, other.path) ||
    one.line - other.line ||
    compare(one.id, other.id)
  );
}

function compare(one: string, other: string): number {
  return Number(one > other) - Number(one < other);
}

/** The one way to change a status, so that the totals count each finding once. */
export function setStatus(book: Book, finding: Finding, status: Finding['status'], now: number): void {
  const was = finding.status;
  if (was === status) return;
  if (was === 'fixed' || was === 'dismissed') book[was] = Math.max(0, book[was] - 1);
  if (status === 'fixed' || status === 'dismissed') book[status] += 1;
  finding.status = status;
  finding.changedAt = now;
}

/** A person closed its issue. */
export function dismiss(book: Book, id: string, how: 'not-planned' | 'closed', now: number): void {
  const finding = book.findings.find((known) => known.id === id);
  if (!finding) return;
  finding.dismissal = how;
  if (finding.status !== 'fixed' || how === 'not-planned') setStatus(book, finding, 'dismissed', now);
}

/** A person took a dismissal back. */
export function reopen(book: Book, id: string, now: number): void {
  const finding = book.findings.find((known) => known.id === id);
  if (finding?.status !== 'dismissed') return;
  setStatus(book, finding, 'open', now);
  delete finding.dismissal;
  book.unchecked = true;
}

/** Its quoted code is no longer in the repository. */
export function markGone(book: Book, finding: Finding, now: number): void {
  finding.goneAt ??= now;
  if (finding.status === 'rejected') return;
  // The same function may come back, and with it the defect.
  delete finding.scope;
  // A pull request that says `Fixes #1` closes the issue before we have seen the fix.
  if (isListed(finding) || finding.dismissal === 'closed') setStatus(book, finding, 'fixed', now);
}

/** Forgets what no longer stands for code in the repository, so that the book does not grow with time. */
export function pruneBook(book: Book, now: number): void {
  const refusals = book.findings
    .filter(({ dismissal, goneAt }) => dismissal === 'not-planned' && goneAt !== undefined)
    .sort((one, other) => (other.goneAt ?? 0) - (one.goneAt ?? 0));
  const kept = new Set(refusals.slice(0, MOST_REFUSALS));
  book.findings = book.findings.filter((finding) => {
    if (isListed(finding) || kept.has(finding)) return true;
    if (finding.goneAt !== undefined) return now - finding.goneAt < MEMORY;
    // With a scope, a fixed finding's line is still there, and the verdict saves asking about it again.
    return finding.status !== 'fixed' || finding.scope !== undefined || now - finding.changedAt < MEMORY;
  });
}
