import { type Declaration, holdersOf, type Span, unitAmong } from '../syntax/declarations.js';
import type { Changes } from './changes.js';

/** Lines shown on each side of a whole declaration, and of a change that lies in none or in one too long to show. */
const MARGIN = { declaration: 3, loose: 10, longFunction: 60, plainText: 25 };
/** Saying that fewer lines than this are left out would save nothing. */
const MIN_GAP = 3;

/** The lines that a change touches, with the two beside a place where lines were only removed. */
export function touchedLines({ changed, removed }: Changes, lineCount: number): number[] {
  const beside = [...removed.keys()].filter((line) => !changed.has(line)).flatMap((line) => [line - 1, line]);
  return [...changed, ...beside].filter((line) => line >= 1 && line <= lineCount);
}

/** The lines needed to judge the `touched` ones, in order: their functions whole, and what lies around. */
export function linesAround(touched: number[], lines: string[], declarations: Declaration[]): number[] {
  const spans = touched.map((line) => spanFor(line, lines, declarations)).sort((a, b) => a.start - b.start);
  const chosen: number[] = [];
  for (const { start, end } of spans) {
    const last = chosen.at(-1) ?? 0;
    const first = start - last <= MIN_GAP ? last + 1 : start;
    for (let line = first; line <= Math.min(end, lines.length); line++) chosen.push(line);
  }
  return chosen;
}

function spanFor(line: number, lines: string[], declarations: Declaration[]): Span {
  const here = { start: line, end: line };
  if (declarations.length === 0) return widened(here, MARGIN.plainText);
  // A blank line between two new functions is no reason to show the class or suite around them.
  if (lines[line - 1]?.trim() === '') return withNeighbours(here, MARGIN.declaration, declarations);
  const holders = holdersOf(declarations, line);
  const unit = unitAmong(holders);
  if (unit) return withNeighbours(unit, MARGIN.declaration, declarations);
  const isInFunction = holders.at(-1)?.kind === 'function';
  return isInFunction ? widened(here, MARGIN.longFunction) : withNeighbours(here, MARGIN.loose, declarations);
}

/** Widens a span, but stops short of a declaration that would be shown only in part: a stub of it tells nothing. */
function withNeighbours(span: Span, margin: number, declarations: Declaration[]): Span {
  const { start, end } = widened(span, margin);
  const above = holdersOf(declarations, start).find((other) => other.start < start && other.end < span.start);
  const below = holdersOf(declarations, end).find((other) => other.end > end && other.start > span.end);
  return { start: above ? above.end + 1 : start, end: below ? below.start - 1 : end };
}

function widened({ start, end }: Span, margin: number): Span {
  return { start: Math.max(1, start - margin), end: end + margin };
}

/** The first lines of the declarations that hold the shown ones, so that a method is seen with its class. */
export function openingLines(shown: number[], declarations: Declaration[]): number[] {
  const firsts = shown.filter((line, index) => shown[index - 1] !== line - 1);
  return firsts.flatMap((first) => holdersOf(declarations, first).flatMap(({ line }) => (line < first ? [line] : [])));
}
