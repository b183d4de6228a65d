/** Text that takes the place of a range. */
export interface Difference {
  start: number;
  end: number;
  text: string;
}

const MAX_CHANGED_LINES = 5000;

/** The ranges of `before` that have to change to make `after`, in order, and holding as little else as can be. */
export async function differences(before: string, after: string): Promise<Difference[]> {
  const { diffLines } = await import('diff');
  const parts = diffLines(before, after, { maxEditLength: MAX_CHANGED_LINES });
  if (!parts) return [narrowed(before, { start: 0, end: before.length, text: after })];
  const found: Difference[] = [];
  let offset = 0;
  for (const { added, removed, value } of parts) {
    const end = added ? offset : offset + value.length;
    if (added || removed) {
      const run = (found.at(-1)?.end === offset && found.pop()) || { start: offset, text: '' };
      found.push({ start: run.start, end, text: added ? run.text + value : run.text });
    }
    offset = end;
  }
  return found.map((difference) => narrowed(before, difference));
}

/** `changes` must be in order and must not overlap. */
export function withDifferences(text: string, changes: Difference[]): string {
  const parts = changes.map((change, index) => text.slice(changes[index - 1]?.end ?? 0, change.start) + change.text);
  return parts.join('') + text.slice(changes.at(-1)?.end ?? 0);
}

function narrowed(before: string, { start, end, text }: Difference): Difference {
  // By code point, so that no range ends inside a surrogate pair.
  const [old, fresh] = [[...before.slice(start, end)], [...text]];
  const shorter = Math.min(old.length, fresh.length);
  let head = 0;
  while (head < shorter && old[head] === fresh[head]) head++;
  let tail = 0;
  while (tail < shorter - head && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  return {
    start: start + old.slice(0, head).join('').length,
    end: end - old.slice(old.length - tail).join('').length,
    text: fresh.slice(head, fresh.length - tail).join(''),
  };
}
