import { digest } from '../basics/hash.js';
import type { Book } from './book.js';
import type { Code, Span } from './code.js';
import { type Finding, isRetired, type Place } from './finding.js';
import { locate, printsOf } from './place.js';
import { surroundingsOf } from './surroundings.js';

/** A known finding, and where its code is in one version of its file, if it is there. */
export interface Located {
  finding: Finding;
  span: Span | undefined;
}

type Kind = Pick<Finding, 'category' | 'security' | 'certain'>;

export function latestPlace(finding: Finding): Place | undefined {
  return finding.seen?.place ?? finding.place;
}

export function locateAll(findings: Finding[], code: Code): Located[] {
  return findings.map((finding) => ({
    finding,
    span: locate(code, { quote: finding.quote, place: latestPlace(finding) }, finding.goneAt !== undefined),
  }));
}

/** The share of the shorter span that the longer one covers. */
function overlap(one: Span, other: Span): number {
  const shared = Math.min(one.end, other.end) - Math.max(one.start, other.start) + 1;
  return Math.max(shared, 0) / (Math.min(one.end - one.start, other.end - other.start) + 1);
}

export function isSameSpan(one: Span, other: Span): boolean {
  return one.start === other.start && one.end === other.end;
}

/** Whether two reports are of one defect. Wording plays no part: a model never says it the same way twice. */
export function isSameDefect(one: Kind, at: Span, other: Kind, otherAt: Span): boolean {
  // A bug on the line that holds a secret is not that secret.
  if (one.certain !== other.certain) return one.category === other.category && isSameSpan(at, otherAt);
  return overlap(at, otherAt) >= 0.5;
}

/** The known finding that a report is about. */
export function recognise(known: Located[], code: Code, report: Kind, at: Span): Located | undefined {
  const matches = known.filter(({ finding, span }) => {
    if (isRetired(finding)) return false;
    // That a line has no bug does not mean that it cannot be attacked, nor the other way round.
    if (finding.status === 'rejected' && finding.security !== report.security) return false;
    return span ? isSameDefect(finding, span, report, at) : isRemnant(finding, code, report, at);
  });
  const misfit = ({ finding, span }: Located): number =>
    (finding.status === 'rejected' ? 4000 : 0) +
    (finding.goneAt === undefined ? 0 : 2000) +
    (span ? Math.abs(span.start - at.start) + Math.abs(span.end - at.end) : 1000);
  return matches.sort((one, other) => misfit(one) - misfit(other))[0];
}

/** Whether the span is what is left of a quote of several lines, of which another has been edited. */
function isRemnant(finding: Finding, code: Code, report: Kind, at: Span): boolean {
  const place = latestPlace(finding);
  if (!place || place.lines.length < 2 || finding.certain !== report.certain) return false;
  const { headings } = surroundingsOf(code, at);
  // A quote that began at the top level may have begun with the heading itself.
  const sameBlock =
    place.headings.length > 0
      ? place.headings.every((heading) => headings.includes(heading))
      : headings.slice(0, 1).every((heading) => place.lines.includes(heading));
  return sameBlock && printsOf(code, at).some((line) => place.lines.includes(line));
}

/** From the file and the quoted code alone, so that it is the same after the state is lost. */
export function newId(book: Book, path: string, place: Place): string {
  for (let nth = place.twins?.nth ?? 0; ; nth++) {
    const id = digest(`${path}\n${place.hash}\n${nth}`);
    if (!book.findings.some((finding) => finding.id === id)) return id;
  }
}
