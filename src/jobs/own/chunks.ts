/** Characters of rows in one request: about 45,000 tokens, short of any model's context and long-context price. */
const ROOM = 150_000;

/** How many of the items fit in one request, even the longest together. At least two, or nothing would shrink. */
export function widthFor<Item>(items: Item[], lengthOf: (item: Item) => number, most: number): number {
  const lengths = Uint32Array.from(items, (item) => lengthOf(item) + 8).sort();
  let width = 0;
  let size = 0;
  for (const length of lengths.reverse()) {
    size += length;
    if (size > ROOM) break;
    width++;
  }
  return Math.max(2, Math.min(width, most));
}

/** Runs of `size`. Rows added at the end change only the last, so the others' answers serve again. */
export function chunked<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
