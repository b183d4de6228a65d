import { digest } from '../basics/hash.js';
import { type Code, isTrivial, type Span } from './code.js';
import type { Place } from './finding.js';

type Surroundings = Pick<Place, 'headings' | 'above' | 'below'>;

type Outlook = Surroundings & { home: string };

const NEIGHBOURS = 3;
/** How many lines may be put in between before a neighbour no longer counts. */
const SLACK = 4;
const HEADINGS = 4;
/** One heading outweighs all the neighbours: a copy of a function has the same lines under another name. */
const HEADING_WEIGHT = 25;

export function printOf(text: string): string {
  return digest(text, 6);
}

/** A lock file has thousands of like lines, and each finding among them is compared with them all. */
const remembered = new WeakMap<Code, Map<string, Outlook>>();

function lookAround(code: Code, span: Span): Outlook {
  const spans = remembered.get(code) ?? new Map<string, Outlook>();
  remembered.set(code, spans);
  const key = `${span.start}-${span.end}`;
  const known = spans.get(key);
  if (known) return known;

  const headings = headingsOf(code, span);
  const [above, below] = [neighbours(code, span.start - 2, -1), neighbours(code, span.end, 1)];
  const found = { headings, above, below, home: printOf(headings.join()) };
  spans.set(key, found);
  return found;
}

export function surroundingsOf(code: Code, span: Span): Surroundings {
  const { headings, above, below } = lookAround(code, span);
  return { headings, above: above.slice(0, NEIGHBOURS), below: below.slice(0, NEIGHBOURS) };
}

/** One hash for all that the span is indented under. */
export function homeOf(code: Code, span: Span): string {
  return lookAround(code, span).home;
}

function headingsOf({ keys, parents }: Code, { start }: Span): string[] {
  const headings: string[] = [];
  for (let index = parents[start - 1] ?? -1; index >= 0; index = parents[index] ?? -1) headings.push(keys[index] ?? '');
  return headings.reverse().slice(0, HEADINGS).map(printOf);
}

function neighbours({ keys }: Code, from: number, step: 1 | -1): string[] {
  const found: string[] = [];
  for (let index = from; found.length < NEIGHBOURS + SLACK && Math.abs(index - from) < 50; index += step) {
    const key = keys[index];
    if (key === undefined) break;
    if (!isTrivial(key)) found.push(printOf(key));
  }
  return found;
}

/** How much of what once surrounded some code surrounds this span. Zero if nothing does. */
export function likeness(once: Surroundings, code: Code, span: Span): number {
  const now = lookAround(code, span);
  const headings = once.headings.filter((heading) => now.headings.includes(heading)).length;
  return headings * HEADING_WEIGHT + sideScore(once.above, now.above) + sideScore(once.below, now.below);
}

/** Nearer neighbours count for more, and double when they are just where they were. */
function sideScore(once: string[], now: string[]): number {
  const worth = (print: string, index: number): number => Number(now.includes(print)) + Number(now[index] === print);
  return once.reduce((sum, print, index) => sum + (NEIGHBOURS - index) * worth(print, index), 0);
}
