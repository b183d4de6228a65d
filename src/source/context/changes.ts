import { diffArrays } from 'diff';
import { linesOf } from '../syntax/declarations.js';

export interface Changes {
  /** The lines of the new text that are new or altered, counted from 1, in order. */
  changed: Set<number>;
  /** The old lines that are gone, by the line of the new text that they stood before (one past its end at most). */
  removed: Map<number, string[]>;
}

/** The diff's work grows with the square of this. Past it, all between the first and last change counts as changed. */
const MAX_EDITS = 1000;

/** How `after` differs from `before`. Without `before`, every line is new. */
export function changedLines(before: string | undefined, after: string): Changes {
  const [old, current] = [linesOf(before ?? ''), linesOf(after)];
  const changes: Changes = { changed: new Set(), removed: new Map() };
  let [oldAt, at] = [0, 0];
  for (const [oldIndex, index] of [...commonLines(old, current), [old.length, current.length] as const]) {
    if (oldIndex > oldAt) changes.removed.set(at + 1, old.slice(oldAt, oldIndex));
    while (at < index) changes.changed.add(++at);
    [oldAt, at] = [oldIndex + 1, index + 1];
  }
  return changes;
}

/** Indexes of the lines that stayed, in the old text and the new. */
function commonLines(old: string[], current: string[]): (readonly [number, number])[] {
  const shorter = Math.min(old.length, current.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === current[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === current.at(-1 - tail)) tail++;
  const middle = align(old.slice(head, old.length - tail), current.slice(head, current.length - tail));
  return [
    ...Array.from({ length: head }, (_, index) => [index, index] as const),
    ...middle.map(([oldIndex, index]) => [head + oldIndex, head + index] as const),
    ...Array.from({ length: tail }, (_, index) => [old.length - tail + index, current.length - tail + index] as const),
  ];
}

function align(old: string[], current: string[]): [number, number][] {
  // A line that only one side has cannot match, and setting those aside makes even a rewrite cheap.
  const [left, right] = [sharedWith(old, current), sharedWith(current, old)];
  const runs = diffArrays(left.lines, right.lines, { maxEditLength: MAX_EDITS }) ?? [];
  const pairs: [number, number][] = [];
  let [leftAt, rightAt] = [0, 0];
  for (const { added, removed, count } of runs) {
    for (let step = 0; !added && !removed && step < count; step++) {
      pairs.push([left.indexes[leftAt + step] ?? 0, right.indexes[rightAt + step] ?? 0]);
    }
    if (!added) leftAt += count;
    if (!removed) rightAt += count;
  }
  return pairs;
}

function sharedWith(lines: string[], others: string[]): { lines: string[]; indexes: number[] } {
  const known = new Set(others);
  return {
    lines: lines.filter((line) => known.has(line)),
    indexes: lines.flatMap((line, index) => (known.has(line) ? [index] : [])),
  };
}
