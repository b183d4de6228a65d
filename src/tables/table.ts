import { OffpeakError } from '../basics/errors.js';
import { count } from '../basics/plain-text.js';

/** Text; or any other JSON value as it was written, so that a long number keeps its digits; or nothing. */
export type Cell = string | { json: string } | undefined;

/** How a delimited file was saved. The output follows it. */
export interface Dialect {
  delimiter: string;
  newline: string;
  /** Whether to mark the output as UTF-8, without which Excel reads it in a legacy code page. */
  bom: boolean;
}

export const PLAIN_DIALECT: Dialect = { delimiter: ',', newline: '\n', bom: false };

export interface Table {
  columns: string[];
  /** A row may be shorter than `columns`. */
  rows: Cell[][];
  dialect: Dialect;
}

export const LIMITS = {
  bytes: 500_000_000,
  rows: 2_000_000,
  columns: 2000,
  /** Characters. */
  cell: 1_000_000,
  nesting: 64,
};

export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return cell === undefined || cell.json === 'null' ? '' : cell.json;
}

export function cellOf(value: unknown): Cell {
  if (value === undefined || typeof value === 'string') return value;
  const json: string | undefined = JSON.stringify(value);
  if (json === undefined) return undefined;
  // A date is text too, and would otherwise keep its quotes in a CSV.
  return json.startsWith('"') ? String(JSON.parse(json)) : { json };
}

export function isBlank(cell: Cell): boolean {
  return !/\S/.test(textOf(cell));
}

export function badInput(path: string, line: number | undefined, problem: string): OffpeakError {
  return new OffpeakError('bad-input', `${path}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

const PAST_LIMIT: Record<keyof typeof LIMITS, string> = {
  bytes: `the input is larger than the limit of ${LIMITS.bytes / 1e6} MB. Split it between jobs.`,
  rows: `there are more rows than the limit of ${count(LIMITS.rows, 'row')}. Split them between jobs.`,
  columns: `there are more columns than the limit of ${count(LIMITS.columns, 'column')}. Keep the ones that the job needs.`,
  cell: `a cell is longer than the limit of ${count(LIMITS.cell, 'character')}. Shorten it, or close its quotes.`,
  nesting: `values are nested deeper than the limit of ${LIMITS.nesting} levels. Flatten them.`,
};

export function pastLimit(limit: keyof typeof LIMITS, path: string, line?: number): OffpeakError {
  return badInput(path, line, PAST_LIMIT[limit]);
}

/** The line, from 1, that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  const breaks = /\r\n?|\n/g;
  let line = 1;
  while (breaks.test(text) && breaks.lastIndex <= offset) line++;
  return line;
}
