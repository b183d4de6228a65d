import stringWidth from 'string-width';
import { clip, count, oneLine } from '../basics/plain-text.js';
import type { Output } from './terminal.js';

const USUAL_ROWS = 20;
const MAX_CELL = 300;
/** One long cell pushes its own row out of line, and not all the others. */
const MAX_PADDING = 60;

/** A titled table, or nothing when it has no rows. Cells are untrusted text; a column of numbers is set to the right. */
export function table<Item>(
  { colours }: Output,
  title: string,
  items: readonly Item[],
  columns: Record<string, (item: Item) => string | number>,
  most = USUAL_ROWS,
): string {
  if (items.length === 0) return '';
  const values = items.slice(0, most).map((item) => Object.values(columns).map((cell) => cell(item)));
  const rows = [Object.keys(columns), ...values].map((row) => row.map((cell) => clip(oneLine(`${cell}`), MAX_CELL)));
  const widths = Object.keys(columns).map((_, index) =>
    Math.min(MAX_PADDING, Math.max(...rows.map((row) => stringWidth(row[index] ?? '')))),
  );
  const [header = '', ...lines] = rows.map((row) => {
    const cells = row.map((cell, index) => {
      const padding = ' '.repeat(Math.max(0, (widths[index] ?? 0) - stringWidth(cell)));
      return typeof values[0]?.[index] === 'number' ? padding + cell : cell + padding;
    });
    return `  ${cells.join('  ')}`.trimEnd();
  });
  const left = items.length - values.length;
  const more = left > 0 ? [colours.dim(`  and ${count(left, 'more', 'more')}; --json lists them all`)] : [];
  return [colours.bold(title), ...(widths.length > 1 ? [colours.dim(header)] : []), ...lines, ...more].join('\n');
}
