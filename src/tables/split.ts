import { CsvError, type Options, parse } from 'csv-parse/sync';
import { isBlank } from './table.js';

const LINE_ENDS = ['\r\n', '\n', '\r'];

const MARKDOWN_RULER = /^(?=.*\|)(?=.*---)[ \t|:-]+$/m;
/** No text file holds it. */
const HIDDEN_BAR = '\0';

type Given = Pick<Options, 'delimiter' | 'ltrim' | 'to'>;

export interface Split {
  records: string[][];
  /** The first record in which a quote opens a cell and swallows the rows after it. */
  runaway?: number;
}

/** Cuts text into cells. In a Markdown table, a bar after a backslash is text. */
export function split(text: string, given: Given): Split {
  const hasEscapes = given.delimiter === '|' && text.includes('\\|') && MARKDOWN_RULER.test(text);
  if (!hasEscapes) return splitQuoted(text, given);
  const { records, runaway } = splitQuoted(text.replaceAll('\\|', HIDDEN_BAR), given);
  return { records: records.map((cells) => cells.map((cell) => cell.replaceAll(HIDDEN_BAR, '|'))), runaway };
}

/** By the first way of quoting that fits all of the text. Failing those, a stray quote is text. */
function splitQuoted(text: string, given: Given): Split {
  const options = { ...given, record_delimiter: LINE_ENDS, relax_column_count: true };
  // The standard, then spaces around quoted cells, then the \" of Spark, MySQL and PHP.
  for (const quoting of [{}, { ltrim: true, rtrim: true }, ...(text.includes('\\"') ? [{ escape: '\\' }] : [])]) {
    try {
      return { records: parse(text, { ...options, ...quoting }) };
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
    }
  }
  let isCut = false;
  const onSkip = (): undefined => {
    isCut = true;
  };
  const records = parse(text, { ...options, relax_quotes: true, skip_records_with_error: true, on_skip: onSkip });
  const runaway = records.findIndex((cells) => cells.some((cell) => cell.startsWith('"') && /[\r\n]/.test(cell)));
  if (runaway >= 0) return { records, runaway };
  return { records, runaway: isCut ? records.length : undefined };
}

/** Whether only the first cell is filled. */
export function isAlone(cells: string[]): boolean {
  return cells.every((cell, index) => index === 0 || isBlank(cell));
}

/** A spreadsheet that expects another separator takes a whole line for one cell, and saves it back in quotes. */
export function unwrapped(cells: string[], delimiter: string): string[] {
  const [line = ''] = cells;
  if (!line.includes('"') || !line.includes(delimiter) || !isAlone(cells)) return cells;
  const [inner, more] = parse(line, { delimiter, relax_column_count: true, skip_records_with_error: true });
  return inner && !more ? inner : cells;
}
