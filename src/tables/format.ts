import { extname } from 'node:path';
import { distinctNames } from './columns.js';
import { type Cell, type Dialect, textOf } from './table.js';

/** A table whose rows are made as they are written. */
export interface Output {
  columns: string[];
  rows: Iterable<Cell[]>;
  dialect: Dialect;
}

const FORMATS: Record<string, (output: Output) => Iterable<string>> = {
  '.csv': delimited,
  '.tsv': (output) => delimited({ ...output, dialect: { ...output.dialect, delimiter: '\t' } }),
  '.json': jsonArray,
  '.jsonl': jsonLines,
  '.md': markdown,
};

export const OUTPUT_EXTENSIONS = Object.keys(FORMATS);

/** The file's text, piece by piece, in the format that its name asks for. */
export function formatTable(path: string, output: Output): Iterable<string> {
  return (FORMATS[extname(path).toLowerCase()] ?? jsonLines)(output);
}

const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** A sign alone, or a signed figure as any country writes it. It holds no operator and calls nothing. */
const SIGNED_NUMBER = /^ *[+-](?:\p{Sc}?[\d.,'’ \u00a0\u202f]*(?:e[+-]?\d+)?[%\p{Sc}]?)$/iu;

function defused(text: string): string {
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
}

function* delimited({ columns, rows, dialect: { delimiter, newline, bom } }: Output): Iterable<string> {
  function field(cell: Cell): string {
    const text = defused(textOf(cell));
    // A spreadsheet may split on another separator than ours, and would then find a formula inside the cell.
    const needsQuotes = text.includes(delimiter) || /["\r\n]|[,;\t] *[=+\-@]/.test(text);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  }
  yield (bom ? '\ufeff' : '') + columns.map(field).join(delimiter) + newline;
  for (const row of rows) yield columns.map((_, index) => field(row[index])).join(delimiter) + newline;
}

function* jsonLines({ columns, rows }: Output): Iterable<string> {
  const keys = distinctNames(columns).map((name) => JSON.stringify(name));
  for (const row of rows) {
    const members = row.flatMap((cell, index) =>
      cell === undefined ? [] : [`${keys[index]}:${typeof cell === 'string' ? JSON.stringify(cell) : cell.json}`],
    );
    yield `{${members.join(',')}}\n`;
  }
}

function* jsonArray(output: Output): Iterable<string> {
  let before = '\n';
  yield '[';
  for (const line of jsonLines(output)) {
    yield `${before}  ${line.slice(0, -1)}`;
    before = ',\n';
  }
  yield '\n]\n';
}

function* markdown({ columns, rows }: Output): Iterable<string> {
  const line = (cells: Cell[]): string =>
    `| ${columns.map((_, index) => markdownText(textOf(cells[index]))).join(' | ')} |\n`;
  yield `${line(columns)}|${' --- |'.repeat(columns.length)}\n`;
  for (const row of rows) yield line(row);
}

/** One line of Markdown that shows the text as it is. */
function markdownText(text: string): string {
  return text
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replace(/\r\n?|\n/g, '<br>');
}
