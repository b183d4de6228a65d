// A line of totals is no row, but a row may well be called "Total". Only figures that add up tell them apart.
import { isBlank } from './table.js';

const LABEL =
  /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|total g[ée]n[ée]ral|totale|totaal|totalt|summa|suma|razem|итого|合计|总计|合計)(?![\p{L}\p{N}])[\s:]*/iu;
/** A number as any country writes it, perhaps with a currency or a unit. */
const FIGURE = /^(-?)(?:\p{Sc}|[A-Z]{3})?\s?(-?\d[\d.,'’\s]*?)\s?(?:[%\p{Sc}]|\p{L}{1,12})?$/u;
const COUNT = /^\d+(?:[.,'’\s]\d{3})*(?:\s\p{L}+)?$/u;

/** Whether the last row is a line of totals for certain, only looks like one, or is an ordinary row. */
export function totalsIn(rows: string[][]): 'certain' | 'likely' | undefined {
  const last = rows.at(-1) ?? [];
  const labelled = last.findIndex((cell) => !isBlank(cell));
  if (rows.length < 2 || !LABEL.test(last[labelled]?.trim() ?? '')) return undefined;
  const cells = last.map((cell, at) => (at === labelled ? cell.trim().replace(LABEL, '') : cell.trim()));
  if (!cells.every((cell) => cell === '' || FIGURE.test(cell))) return undefined;
  const above = rows.slice(0, -1);
  const isProof = (cell: string, column: number): boolean => {
    if (cell === '') return false;
    const others = above.map((row) => row[column]?.trim() ?? '');
    // Among other figures, one that equals the number of rows is chance, or the next of a numbering.
    if (column === labelled || !others.some((other) => FIGURE.test(other)))
      return COUNT.test(cell) && Number(cell.replace(/\D/g, '')) === above.length;
    return !isNumbering([...others, cell]) && ['.', ','].some((point) => addsUp(cell, others, point));
  };
  return above.length > 1 && cells.some(isProof) ? 'certain' : 'likely';
}

/** 1, 2, 3 adds up too. */
function isNumbering(cells: string[]): boolean {
  return cells.every((cell, at) => Number(cell) === Number(cells[0]) + at);
}

/** Whether the figure is the sum of the cells, with `point` as the decimal mark. */
function addsUp(figure: string, cells: string[], point: string): boolean {
  const digits = plain(figure, point);
  const total = Number(digits);
  const sum = cells.reduce((sum, cell) => sum + Number(plain(cell || '0', point)), 0);
  // A sheet adds up the exact values, and saves each one rounded.
  const decimals = digits.split('.')[1]?.length ?? 0;
  const slack = decimals > 0 ? Math.min(cells.length, 10) / 2 / 10 ** decimals : 0;
  return total !== 0 && Math.abs(sum - total) <= slack;
}

/** As `Number` reads it. */
function plain(cell: string, point: string): string {
  const [, sign = '', number = 'NaN'] = FIGURE.exec(cell) ?? [];
  return sign + number.replace(/[.,'’\s]/g, (mark) => (mark === point ? '.' : ''));
}
