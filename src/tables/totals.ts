// A line of totals is no row, but a row may well be called "Total". Only figures that add up tell them apart.
import { isBlank } from './table.js';

const LABEL =
  /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|total g[ée]n[ée]ral|totale|totaal|totalt|summa|suma|razem|итого|合计|总计|合計)(?![\p{L}\p{N}])[\s:]*/iu;
/** A number as any country writes it, perhaps with a currency or a unit. */
const FIGURE = /^(-?)(?:\p{Sc}|[A-Z]{3})?\s?(-?\d[\d.,'’\s]*?)\s?(?:[%\p{Sc}]|\p{L}{1,12})?$/u;

/** Whether the last row is a line of totals for certain, only looks like one, or is an ordinary row. */
export function totalsIn(rows: string[][]): 'certain' | 'likely' | undefined {
  const last = rows.at(-1) ?? [];
  const labelled = last.findIndex((cell) => !isBlank(cell));
  if (rows.length < 2 || !LABEL.test(last[labelled]?.trim() ?? '')) return undefined;
  const cells = last.map((cell, at) => (at === labelled ? cell.trim().replace(LABEL, '') : cell.trim()));
  if (!cells.every((cell) => cell === '' || FIGURE.test(cell))) return undefined;
  const above = rows.slice(0, -1);
  const isProof = (cell: string, column: number): boolean =>
    cell !== '' && ['.', ','].some((point) => addsUp(cell, above, column, point));
  return above.length > 1 && cells.some(isProof) ? 'certain' : 'likely';
}

/** Whether the figure counts the rows or sums their column, with `point` as the decimal mark. */
function addsUp(figure: string, rows: string[][], column: number, point: string): boolean {
  const digits = plain(figure, point);
  const total = Number(digits);
  if (total === rows.length) return true;
  const sum = rows.reduce((sum, row) => sum + Number(plain(row[column]?.trim() || '0', point)), 0);
  // A sheet adds up the exact values, and saves each one rounded.
  const decimals = digits.split('.')[1]?.length ?? 0;
  const slack = decimals > 0 ? Math.min(rows.length, 10) / 2 / 10 ** decimals : 0;
  return total !== 0 && Math.abs(sum - total) <= slack;
}

/** As `Number` reads it. */
function plain(cell: string, point: string): string {
  const [, sign = '', number = 'NaN'] = FIGURE.exec(cell) ?? [];
  return sign + number.replace(/[.,'’\s]/g, (mark) => (mark === point ? '.' : ''));
}
