import type { Book } from './book.js';
import type { Span } from './code.js';
import { type Finding, isListed } from './finding.js';
import { follow, linkTo, type Version } from './follow.js';
import { type Located, locateAll, newId, recognise } from './identity.js';
import { markGone, setStatus } from './life-cycle.js';
import { reword, type Wording } from './wording.js';

export const VERDICTS = ['confirmed', 'rejected', 'unsure'] as const;

export interface Judgement {
  verdict: (typeof VERDICTS)[number];
  reason?: string;
  /** The hash of the function that was judged. Absent when no answer came, so that it is asked about again. */
  scope?: string;
}

/** A defect that was reported, with a judgement unless the book had one already. */
export interface Sighting {
  wording: Wording;
  span: Span;
  judgement?: Judgement;
  /** Whether it stood among other claims about its place. */
  contested?: boolean;
}

/** All that one job learnt about one file. */
export interface Review {
  job: string;
  version: Version;
  /** The file's path, and those it had before. */
  paths: string[];
  sightings: Sighting[];
  /** Known findings whose function had changed, by id. */
  rechecks: Map<string, Judgement>;
  /** Whether the sightings include all that the job's rules find in this version. */
  exhaustive: boolean;
}

const STATUS = { confirmed: 'open', rejected: 'rejected', unsure: 'unsure' } as const;

export function findingsAt(book: Book, paths: string[]): Finding[] {
  return book.findings.filter(({ path }) => paths.includes(path));
}

/** Matches against the book as it is now, since other items may have changed it after the review was made. */
export function recordReview(book: Book, review: Review, now: number): void {
  const { version } = review;
  const known = locateAll(findingsAt(book, review.paths), version.code);
  if (known.length + review.sightings.length === 0) return;
  book.unchecked = true;

  const sighted = new Set<Finding>();
  for (const sighting of review.sightings) {
    const match = recognise(known, version.code, sighting.wording, sighting.span);
    if (match) update(book, match, sighting, version, now);
    const finding = match?.finding ?? add(book, sighting, version, now);
    if (finding) sighted.add(finding);
    if (finding && sighting.contested) finding.contested = true;
    if (finding && !match) known.push({ finding, span: sighting.span });
  }
  for (const { finding } of known.filter(({ finding }) => isListed(finding))) {
    const recheck = review.rechecks.get(finding.id);
    if (recheck) judge(book, finding, recheck, now);
    const isOwnFact = finding.certain && finding.job === review.job;
    if (review.exhaustive && isOwnFact && !sighted.has(finding)) markGone(book, finding, now);
  }
}

function add(book: Book, { wording, span, judgement }: Sighting, version: Version, now: number): Finding | undefined {
  if (!judgement) return undefined;
  const link = linkTo(version, span);
  const status = STATUS[judgement.verdict];
  const finding: Finding = { id: newId(book, link.path, link.place), status, changedAt: now, ...wording, ...link };
  // Nobody reads a rejected finding: it only has to be recognised.
  if (status === 'rejected') Object.assign(finding, { explanation: '', fix: '' });
  judge(book, finding, judgement, now);
  book.findings.push(finding);
  return finding;
}

function update(book: Book, match: Located, sighting: Sighting, version: Version, now: number): void {
  const { finding } = match;
  const { judgement } = sighting;
  const stands = isListed(finding) && match.span !== undefined;
  // The first quote is kept for as long as it is there, so that the issue does not change with the model's mood.
  match.span ??= sighting.span;
  follow(finding, version, match.span);
  if (finding.status === 'dismissed') return;
  // One job's rejection does not undo what another has just confirmed.
  if (judgement && (!stands || judgement.verdict === 'confirmed')) judge(book, finding, judgement, now);
  // A report of an attack always counts, since it decides what may be shown.
  if (finding.contested && !judgement && (finding.security || !sighting.wording.security)) return;
  if (isListed(finding) && judgement?.verdict !== 'rejected') reword(finding, sighting.wording);
}

function judge(book: Book, finding: Finding, { verdict, reason, scope }: Judgement, now: number): void {
  const wasOpen = finding.status === 'open';
  if (scope) finding.scope = scope;
  else if (!wasOpen) delete finding.scope;
  // Doubt closes nothing, and neither does an answer that never came.
  if (wasOpen && verdict === 'unsure') return;

  const wasReal = wasOpen || finding.status === 'fixed';
  setStatus(book, finding, wasReal && verdict === 'rejected' ? 'fixed' : STATUS[verdict], now);
  if (reason && finding.status !== 'rejected') finding.verification = reason;
  else if (!wasOpen) delete finding.verification;
}
