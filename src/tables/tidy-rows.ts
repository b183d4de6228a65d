// Undoes what spreadsheets, database shells and `cat` do to a table's rows.
import { nameKey } from './columns.js';
import { isAlone, unwrapped } from './split.js';
import { isBlank } from './table.js';

/** Under the header in Markdown, psql and sqlcmd. */
const RULER = /^[\s:+|-]*---[\s:+|-]*$/;
/** psql's and sqlcmd's count, or the bottom of MySQL's box. */
const LAST_LINE = /^\s*(\(\d+ rows?( affected)?\)|\+-[+-]+\+)\s*$/;
/** How exports keep Excel from dropping a leading zero. */
const PINNED_DIGITS = /^="(\+?\d[\w .:/-]*)"$/;

/** The records with each that is no row of the table emptied, so that the others keep their places. */
export function tidied(records: string[][], delimiter: string): string[][] {
  const [header = []] = records;
  const names = header.map(nameKey);
  const last = records.findLastIndex((cells) => !cells.every(isBlank));

  function isNoRow(cells: string[], index: number): boolean {
    if (index === 1 && cells.every((cell) => isBlank(cell) || RULER.test(cell))) return true;
    if (index === last && isAlone(cells) && LAST_LINE.test(cells[0] ?? '')) return true;
    // Files that were joined end to end. In one column, the header's word may well be a row.
    return names.length > 1 && cells.length === names.length && cells.every((cell, at) => isNamed(cell, names[at]));
  }

  return records.map((cells, index) => {
    if (index === 0) return cells;
    if (isNoRow(cells, index)) return [];
    const inner = unwrapped(cells, delimiter);
    const row = names.length > 1 && inner.length === names.length ? inner : cells;
    return row.some((cell) => cell.startsWith('="')) ? row.map((cell) => PINNED_DIGITS.exec(cell)?.[1] ?? cell) : row;
  });
}

function isNamed(cell: string, name = ''): boolean {
  // Comparing lengths first spares nearly every row the slow comparison.
  return Math.abs(cell.trim().length - name.length) <= 2 && nameKey(cell).replace(/^"(.*)"$/, '$1') === name;
}
