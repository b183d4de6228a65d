import { clip, oneLine } from '../../basics/plain-text.js';
import { columnIndex } from '../../tables/columns.js';
import { readTable } from '../../tables/read-table.js';
import { type Table, textOf } from '../../tables/table.js';
import { inputFiles } from './input-files.js';
import { warnOfUnfilled } from './prompts.js';
import { badJob, type Setup } from './work.js';

/** A job's rows. */
export interface Input extends Table {
  /** How many of `columns`, from the first, the output repeats. */
  shown: number;
  /** What a report calls a row. */
  nameOf(row: number): string;
}

/** Reads the job's `table` or `files`, and checks that the `needed` columns are there. */
export async function loadInput(setup: Setup, needed: string[]): Promise<Input> {
  const { settings, context } = setup;
  const wanted = [...needed, settings.id, settings.groupBy].filter((name) => name !== undefined);
  const input = await read(setup, wanted);
  if (input.rows.length === 0) context.warn(`Job "${settings.name}" has no rows to work on.`);
  warnOfUnfilled(input.columns, setup);
  return input;
}

async function read(setup: Setup, wanted: string[]): Promise<Input> {
  const { table, files } = setup.settings;
  if (table !== undefined) return tableInput(table, setup, wanted);
  if (files) return (await import('./files-input.js')).filesInput(files, setup);
  throw badJob(setup.settings, 'it has no input. Give it "table", "files" or "requests", or "items" in its module.');
}

async function tableInput(pattern: string, { settings, context }: Setup, wanted: string[]): Promise<Input> {
  const { name, encoding, delimiter, headerLine } = settings;
  const paths = await inputFiles(pattern, { settings, context });
  const warn = (message: string): void => context.warn(message);
  const { files, ...table } = await readTable(context.cwd, paths, { encoding, delimiter, headerLine, wanted, warn });
  // A JSON file with no rows has no columns to be wrong about.
  if (table.columns.length === 0) table.columns.push(...new Set(wanted));
  for (const { path, columns } of files.filter(({ columns }) => columns.length > 0)) {
    for (const column of wanted) columnIndex(columns, column, `${path}: job "${name}"`);
  }

  const id = settings.id === undefined ? undefined : columnIndex(table.columns, settings.id, `Job "${name}"`);
  return {
    ...table,
    shown: table.columns.length,
    nameOf(row) {
      const { path = pattern, firstRow = 0 } = files.findLast((file) => file.firstRow <= row) ?? {};
      const label = id === undefined ? '' : clip(oneLine(textOf(table.rows[row]?.[id])), 80);
      return label ? `${path} #${label}` : `${path} row ${row - firstRow + 1}`;
    },
  };
}
