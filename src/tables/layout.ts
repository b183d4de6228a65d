// Works out a delimited file's separator and header from its first rows.
import { nameKey } from './columns.js';
import { split, unwrapped } from './split.js';
import { badInput, isBlank, lineAt } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE = { characters: 200_000, records: 100 };
/** For a table of one column, whose lines are whole cells. No text file holds it. */
export const NO_DELIMITER = '\0';

export interface LayoutHints {
  delimiter?: string;
  /** From 1. */
  headerLine?: number;
  /** Columns that the job names, which tell the header from a title. */
  wanted: string[];
}

export interface Layout {
  delimiter: string;
  headerLine: number;
  /** Every separator is followed by a space, as when a table is typed. */
  padded: boolean;
}

interface Line {
  number: number;
  cells: string[];
  /** Up to the last cell that is filled. */
  width: number;
  /** Whether an empty row follows. */
  apart: boolean;
}

/** The first rows as one separator splits them. */
interface Reading {
  delimiter: string;
  lines: Line[];
  /** The commonest number of cells, and how many rows have it. */
  size: number;
  agreeing: number;
}

/** `text` starts at line `firstLine` of the file. Throws where two readings are as likely. */
export function findLayout(text: string, firstLine: number, path: string, hints: LayoutHints): Layout {
  const sample = text.slice(0, SAMPLE.characters);
  const readings = (hints.delimiter ? [hints.delimiter] : DELIMITERS).map((each) => read(sample, firstLine, each));
  const headerIn = (reading: Reading): Line | undefined =>
    reading.lines.slice(0, hints.headerLine ? 1 : undefined).find((line) => holds(line, hints.wanted, reading));
  const named = readings.filter((reading) => (headerIn(reading)?.cells.length ?? 0) > 1);
  const single = read(sample, firstLine, hints.delimiter ?? NO_DELIMITER);
  const isSingle = named.length === 0 && (headerIn(single) || readings.every(({ size }) => size <= 1));
  const reading = isSingle ? single : likeliest(named.length > 0 ? named : readings, path);
  const header = headerIn(reading) ?? (hints.headerLine ? reading.lines[0] : guessHeader(reading, path));
  if (!header || !/[^\s,;|"]/.test(text))
    throw badInput(path, undefined, 'the table is empty. Its first row should name its columns.');
  const body = reading.lines.filter(({ number }) => number >= header.number);
  const padded = body.every(({ cells, width }) =>
    cells.slice(1, Math.min(width, 2)).every((cell) => cell.startsWith(' ')),
  );
  return { delimiter: reading.delimiter, headerLine: header.number, padded: padded && header.width > 1 };
}

export function linesIn(cells: string[]): number {
  return cells.reduce((sum, cell) => sum + lineAt(cell, cell.length) - 1, 1);
}

function read(sample: string, firstLine: number, delimiter: string): Reading {
  const records = split(sample, { delimiter, to: SAMPLE.records }).records.map((cells) => unwrapped(cells, delimiter));
  const lines: Line[] = [];
  const sizes = new Map<number, number>();
  let number = firstLine;
  for (const [index, cells] of records.entries()) {
    const width = cells.findLastIndex((cell) => !isBlank(cell)) + 1;
    if (width > 0) {
      lines.push({ number, cells, width, apart: records[index + 1]?.every(isBlank) ?? false });
      sizes.set(cells.length, (sizes.get(cells.length) ?? 0) + 1);
    }
    number += linesIn(cells);
  }
  const [size = 0, agreeing = 0] = [...sizes].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { delimiter, lines, size, agreeing };
}

function holds(line: Line, wanted: string[], { lines }: Reading): boolean {
  const names = new Set(line.cells.map((cell) => nameKey(cell.replace(/^\s*"|"\s*$/g, ''))));
  if (wanted.length === 0 || !wanted.every((name) => names.has(nameKey(name)))) return false;
  return line.width > 1 || lines.every(({ width }) => width === 1);
}

function likeliest(readings: Reading[], path: string): Reading {
  const score = ({ size, agreeing }: Reading): number => (size > 1 ? agreeing : 0);
  const top = Math.max(...readings.map(score));
  const best = readings.filter((reading) => score(reading) === top);
  // Text holds commas and semicolons far more often than tabs.
  const chosen = best.length === 1 ? best[0] : best.find(({ delimiter }) => delimiter === '\t');
  if (chosen) return chosen;
  const options = best.map(({ delimiter }) => `"${delimiter}"`).join(' or ');
  throw badInput(path, best[0]?.lines[0]?.number, `the separator could be ${options}. Set the job's "delimiter".`);
}

/** With no column's name to go by: the first row that is no title. */
function guessHeader({ lines, size }: Reading, path: string): Line | undefined {
  const widths = lines.map(({ width }) => width).sort((a, b) => a - b);
  const usual = widths[widths.length >> 1] ?? 0;
  if (usual <= 1 && size <= 1) return lines[0]?.apart && lines[1]?.apart === false ? lines[1] : lines[0];
  const header = lines.find(({ width, apart }) => width >= usual || (width > 1 && !apart));
  const [first] = lines;
  if (!header || !first) return first;
  const readsAsRow =
    header.cells.some((cell) => /^\s*[\d.,]+\s*$|[.!?]$/.test(cell)) || /^ \p{Ll}/u.test(header.cells[1] ?? '');
  const followsLoneName = header !== first && first.cells.length === 1 && !first.apart;
  if (header.width >= usual && !(followsLoneName && readsAsRow)) return header;
  throw badInput(
    path,
    header.width < usual ? header.number : first.number,
    'this could be a title or the header, since the rows below it have more cells. Set the job\'s "header-line".',
  );
}
