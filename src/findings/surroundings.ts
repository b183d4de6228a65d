import { digest } from '../basics/hash.js';
import { type Code, isTrivial, type Span } from './code.js';
import type { Place } from './finding.js';

type Surroundings = Pick<Place, 'headings' | 'above' | 'below'>;

const NEIGHBOURS = 3;
/** How many lines may be put in between before a neighbour no longer counts. */
const SLACK = 4;
const HEADINGS = 4;
/** One heading outweighs all the neighbours: a copy of a function has the same lines under another name. */
const HEADING_WEIGHT = 25;

export function printOf(text: string): string {
  return digest(text, 6);
}

export function surroundingsOf(code: Code, span: Span, reach = NEIGHBOURS): Surroundings {
  return {
    headings: headingsOf(code, span),
    above: neighbours(code, span.start - 2, -1, reach),
    below: neighbours(code, span.end, 1, reach),
  };
}

function headingsOf({ keys, parents }: Code, { start }: Span): string[] {
  const headings: string[] = [];
  for (let index = parents[start - 1] ?? -1; index >= 0; index = parents[index] ?? -1) headings.push(keys[index] ?? '');
  return headings.reverse().slice(0, HEADINGS).map(printOf);
}

function neighbours({ keys }: Code, from: number, step: 1 | -1, reach: number): string[] {
  const found: string[] = [];
  for (let index = from; found.length < reach && Math.abs(index - from) < 50; index += step) {
    const key = keys[index];
    if (key === undefined) break;
    if (!isTrivial(key)) found.push(printOf(key));
  }
  return found;
}

/** How much of what once surrounded some code surrounds this span. Zero if nothing does. */
export function likeness(once: Surroundings, code: Code, span: Span): number {
  const now = surroundingsOf(code, span, NEIGHBOURS + SLACK);
  const headings = once.headings.filter((heading) => now.headings.includes(heading)).length;
  return headings * HEADING_WEIGHT + sideScore(once.above, now.above) + sideScore(once.below, now.below);
}

/** Nearer neighbours count for more, and double when they are just where they were. */
function sideScore(once: string[], now: string[]): number {
  const worth = (print: string, index: number): number => Number(now.includes(print)) + Number(now[index] === print);
  return once.reduce((sum, print, index) => sum + (NEIGHBOURS - index) * worth(print, index), 0);
}
