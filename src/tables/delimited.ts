import { count } from '../basics/plain-text.js';
import { findLayout, type Layout, type LayoutHints, linesIn, NO_DELIMITER } from './layout.js';
import { split } from './split.js';
import { badInput, isBlank, LIMITS, pastLimit, type Table } from './table.js';
import type { TextOptions } from './text-file.js';
import { tidied } from './tidy-rows.js';
import { totalsIn } from './totals.js';

/** Excel's way to name the separator, which Excel itself saves back in quotes or with empty cells after it. */
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t ]*(?:\r\n?|\n)/i;

const TOTALS = {
  certain: 'this line adds up the rows above it, and is left out. If it is a row, move it up.',
  likely: 'this looks like a line of totals, but does not add up, and is taken for a row. If it is none, remove it.',
};

/** Reads CSV, TSV and their kin. Every cell stays text. */
export function parseDelimited(text: string, path: string, hints: LayoutHints & Pick<TextOptions, 'warn'>): Table {
  if (hasTooManyRows(text)) throw pastLimit('rows', path);
  const declared = SEP_LINE.exec(text)?.[1];
  const firstLine = hints.headerLine ?? (declared ? 2 : 1);
  const layout = findLayout(fromLine(text, firstLine), firstLine, path, {
    ...hints,
    delimiter: hints.delimiter ?? declared,
  });
  const { delimiter, padded } = layout;
  const { records: saved, runaway } = split(fromLine(text, layout.headerLine), { delimiter, ltrim: padded });
  const lineOf = (index: number): number => lineOfRecord(saved, index, layout);
  if (runaway !== undefined) {
    const advice = 'Close it, and write a quote inside a quoted cell as "".';
    throw badInput(path, lineOf(runaway), `a cell opens a quote and does not close it. ${advice}`);
  }
  const records = tidied(saved, delimiter);
  const header = records[0] ?? [];
  if (header.length > LIMITS.columns) throw pastLimit('columns', path, layout.headerLine);

  const long = records.findIndex((cells) => cells.some((cell) => cell.length > LIMITS.cell));
  if (long >= 0) throw pastLimit('cell', path, lineOf(long));
  const sizes = (index: number): string =>
    `this row has ${count(records[index]?.length ?? 0, 'cell')}, but the header on line ${layout.headerLine} has ${header.length}`;
  const wide = records.findIndex((cells) => cells.length > header.length && !cells.slice(header.length).every(isBlank));
  if (wide >= 0)
    throw badInput(path, lineOf(wide), `${sizes(wide)}. Put a cell that holds the separator in double quotes.`);
  const rows = records.filter((cells, index) => index > 0 && !cells.every(isBlank));
  const totals = totalsIn(rows);
  if (totals) {
    const foot = records.lastIndexOf(rows.at(-1) ?? []);
    hints.warn(`${path}, line ${lineOf(foot)}: ${TOTALS[totals]}`);
    if (totals === 'certain') {
      rows.pop();
      records.length = foot;
    }
  }
  const named = header.findLastIndex((name) => !isBlank(name)) + 1;
  const short = records.findIndex((cells) => cells.length < named && !cells.every(isBlank));
  if (short >= 0) {
    const advice =
      'Missing cells are taken as empty. Remove any footer, and put a cell with a line break in double quotes.';
    hints.warn(`${path}, line ${lineOf(short)}: ${sizes(short)}. ${advice}`);
  }

  // A spreadsheet saves the empty columns around a table too.
  const used = [...header.keys()].filter(
    (index) => !isBlank(header[index]) || rows.some((row) => !isBlank(row[index])),
  );
  return {
    columns: used.map((index) => header[index]?.trim() || `column_${index + 1}`),
    // Copied even when whole, since the parser's arrays have room for many more cells.
    rows: rows.map((row) => used.map((index) => row[index] ?? '')),
    dialect: {
      delimiter: delimiter === NO_DELIMITER ? (/\.tsv$/i.test(path) ? '\t' : ',') : delimiter,
      newline: /^[^\n]*\r\n/.test(text) ? '\r\n' : '\n',
      bom: false,
    },
  };
}

function lineOfRecord(records: string[][], index: number, { headerLine }: Layout): number {
  return records.slice(0, index).reduce((line, cells) => line + linesIn(cells), headerLine);
}

function fromLine(text: string, line: number): string {
  const breaks = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) if (!breaks.test(text)) return '';
  return text.slice(breaks.lastIndex);
}

/** Many times quicker than parsing, so that a table past the limit is refused at once. */
function hasTooManyRows(text: string): boolean {
  const marks = /"|[\r\n]+/g;
  let rows = 0;
  let isQuoted = false;
  while (rows <= LIMITS.rows + 1 && marks.test(text)) {
    if (text[marks.lastIndex - 1] === '"') isQuoted = !isQuoted;
    else if (!isQuoted) rows++;
  }
  return rows > LIMITS.rows + 1;
}
