import { isDeepStrictEqual } from 'node:util';
import { clip } from '../basics/plain-text.js';
import type { Book } from './book.js';
import { type Code, type Span, textOf } from './code.js';
import { type Finding, isListed, isRetired, type Place } from './finding.js';
import { isSameDefect, isSameSpan, locateAll } from './identity.js';
import { markGone, setStatus } from './life-cycle.js';
import { placeOf } from './place.js';
import { reword } from './wording.js';

const QUOTE_LIMIT = 1500;

/** One version of one file. */
export interface Version {
  path: string;
  commit: string;
  blob: string;
  code: Code;
}

type Link = Pick<Finding, 'path' | 'line' | 'commit' | 'quote' | 'seen'> & { place: Place };

export function linkTo({ path, commit, blob, code }: Version, span: Span): Link {
  const quote = clip(textOf(code, span), QUOTE_LIMIT);
  return { path, line: span.start, commit, quote, place: placeOf(code, span), seen: { commit, blob } };
}

/** Notes where a finding's code is now. What its issue shows changes only if it would otherwise be wrong. */
export function follow(finding: Finding, version: Version, span: Span): void {
  const link = linkTo(version, span);
  const { commit, blob } = version;
  delete finding.goneAt;
  if (link.path !== finding.path || link.line !== finding.line || link.place.hash !== finding.place?.hash) {
    Object.assign(finding, link);
    return;
  }
  finding.quote ||= link.quote;
  finding.seen = isDeepStrictEqual(link.place, finding.place) ? { commit, blob } : { commit, blob, place: link.place };
}

/** Brings one file's findings up to date with a version of it: moved, gone, or found to be one and the same. */
export function followAll(book: Book, findings: Finding[], version: Version, now: number): void {
  const kept: { finding: Finding; span: Span }[] = [];
  for (const { finding, span } of locateAll(findings.toSorted(bySeniority), version.code)) {
    if (!span) {
      markGone(book, finding, now);
      finding.seen = { ...finding.seen, commit: version.commit, blob: version.blob };
      continue;
    }
    const senior = kept.find((other) => isSameDefect(other.finding, other.span, finding, span));
    if (senior && isListed(finding) && !finding.issue) absorb(book, senior.finding, finding, now);
    else if (senior && isListed(senior.finding) && isSameSpan(senior.span, span)) markGone(book, finding, now);
    else {
      follow(finding, version, span);
      if (finding.status !== 'rejected' && !isRetired(finding)) kept.push({ finding, span });
    }
  }
}

/** First the findings that people have seen or acted on. */
function bySeniority(one: Finding, other: Finding): number {
  const standing = (finding: Finding): number =>
    (finding.issue || finding.status === 'dismissed' ? 4 : 0) +
    (finding.status === 'fixed' ? 0 : 2) +
    (finding.status === 'open' ? 1 : 0);
  return standing(other) - standing(one);
}

/** A defect was found afresh before a rename, or lost state, was made good. */
function absorb(book: Book, senior: Finding, duplicate: Finding, now: number): void {
  book.findings = book.findings.filter((finding) => finding !== duplicate);
  if (senior.status === 'dismissed') return;
  reword(senior, duplicate);
  if (senior.status !== 'open') setStatus(book, senior, duplicate.status, now);
  senior.scope = duplicate.scope;
  senior.verification = duplicate.verification;
}
