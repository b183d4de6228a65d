import { type Declaration, holdersOf } from '../syntax/declarations.js';
import type { Row } from './rows.js';

/** The most characters of source in one request, but for a function that fits in twice that. */
const PART_SIZE = 24_000;

/** Cuts the rows into parts of about equal size, between declarations wherever that is possible. */
export function cutIntoParts(rows: Row[], declarations: Declaration[]): Row[][] {
  const pieces = rows.flatMap(piecesOf);
  const offsets = [0];
  for (const { text } of pieces) offsets.push((offsets.at(-1) ?? 0) + text.length + 1);
  const sizeOf = (from: number, to: number): number => (offsets[to] ?? 0) - (offsets[from] ?? 0);

  const parts: Row[][] = [];
  let from = 0;
  while (sizeOf(from, pieces.length) > PART_SIZE && from < pieces.length - 1) {
    const left = sizeOf(from, pieces.length);
    const aim = left / Math.ceil(left / PART_SIZE);
    let best = { at: from + 1, cost: Infinity };
    for (let at = from + 1; at <= pieces.length && sizeOf(from, at) <= 2 * PART_SIZE; at++) {
      const size = sizeOf(from, at);
      const damage = at === pieces.length ? 0 : damageOfCut(pieces[at - 1], pieces[at], declarations);
      const cost = damage + Math.abs(size - aim) / PART_SIZE + (size > PART_SIZE ? 1 : 0);
      if (cost < best.cost) best = { at, cost };
    }
    parts.push(pieces.slice(from, best.at));
    from = best.at;
  }
  return from < pieces.length ? [...parts, pieces.slice(from)] : parts;
}

/** Cutting a function is worst, then a class or suite, then a paragraph of plain text. */
function damageOfCut(above: Row | undefined, below: Row | undefined, declarations: Declaration[]): number {
  if (!above || !below) return 0;
  const severed = holdersOf(declarations, below.line).filter(({ start }) => start <= above.line);
  const damage = severed.reduce((sum, { kind, size }) => sum + (kind !== 'type' && size < 2 * PART_SIZE ? 3 : 0.3), 0);
  return damage + (above.text.endsWith('|') ? 0 : 0.1);
}

/** A line too long for one part goes on in the next, after a space or a semicolon if one is near. */
function piecesOf(row: Row): Row[] {
  const pieces: Row[] = [];
  let rest = row.text;
  while (rest.length > PART_SIZE) {
    const head = rest.slice(0, PART_SIZE).replace(/[\ud800-\udbff]$/, '');
    const gap = [';', ' '].map((mark) => head.lastIndexOf(mark) + 1).find((at) => at > PART_SIZE * 0.9);
    const length = gap ?? head.length;
    pieces.push({ line: row.line, text: rest.slice(0, length) });
    rest = `${row.line} (continued)|${rest.slice(length)}`;
  }
  return [...pieces, { line: row.line, text: rest }];
}
