export interface Page<Item> {
  items: Item[];
  number: number;
  pages: number;
  hasNext: boolean;
}

/** Pages count from 1. A number out of range gives the nearest page. */
export function pageOf<Item>(items: Item[], requested: number, size = 20): Page<Item> {
  if (!Number.isInteger(requested) || !Number.isInteger(size) || size < 1) {
    throw new RangeError('The page and its size must be whole numbers, and the size at least 1.');
  }
  const pages = Math.max(1, Math.floor(items.length / size));
  const number = Math.min(Math.max(requested, 1), pages);
  const start = (number - 1) * size;
  return { items: items.slice(start, start + size), number, pages, hasNext: number < pages };
}
