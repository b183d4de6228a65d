import { digest } from '../../basics/hash.js';
import { count, sentence } from '../../basics/plain-text.js';
import { AskError } from '../../engine/steps.js';
import { columnIndex } from '../../tables/columns.js';
import { type Cell, isBlank } from '../../tables/table.js';
import { type Input, loadInput } from './input.js';
import { loadPrompt, warnOfDoubledBraces } from './prompts.js';
import { compileTemplate, fill, namesIn, promptText } from './template.js';
import { indexRows, type RowIndex, type Setup } from './work.js';

/** Holds the place of a row that has left the table, so that the others keep their numbers. */
const REMOVED = '(this row was removed)';

/** The rows of a `reduce` or `rank` job, as the model sees them. */
export interface GroupedRows {
  input: Input;
  /** The `group-by` column. */
  column?: number;
  /** Each row has a hash of its own, even one that repeats another. */
  index: RowIndex;
  /** Made when it is needed, since keeping every row's would double the table. */
  textAt(row: number): string;
  textOf(hash: string): string;
  /** Throws a request's failure again, saying which rows it held: one of them may cost the whole group its answer. */
  blame(error: unknown, hashes: string[]): never;
  /** The rows of each group among the first `limit`, in the order in which groups first appear. */
  groups(limit?: number): Map<string, number[]>;
}

export async function loadGroups(setup: Setup): Promise<GroupedRows> {
  const { name, groupBy } = setup.settings;
  const prompt = await loadPrompt(setup);
  const input = await loadInput(setup, namesIn(prompt ?? ''));
  const template = prompt && compileTemplate(prompt, input.columns, `The prompt of job "${name}"`);
  warnOfDoubledBraces(prompt ?? '', input.columns, setup);
  const column = groupBy === undefined ? undefined : columnIndex(input.columns, groupBy, `Job "${name}"`);
  const labels = input.columns.map((label) => label.toLowerCase());
  const textAt = (row: number): string => {
    const cells = input.rows[row] ?? [];
    return template ? fill(template, cells) : labelled(labels, cells);
  };
  const names = input.rows.map((row) => (column === undefined ? '' : promptText(row[column])));
  const hashes = madeDistinct(names.map((group, row) => digest(JSON.stringify([group, textAt(row)]))));

  function groups(limit?: number): Map<string, number[]> {
    const found = new Map<string, number[]>();
    for (const [row, group] of names.slice(0, limit).entries()) {
      const rows = found.get(group) ?? [];
      rows.push(row);
      found.set(group, rows);
    }
    return found;
  }

  const index = indexRows(hashes);
  const textOf = (hash: string): string => index.with(hash, textAt) ?? REMOVED;
  function blame(error: unknown, held: string[]): never {
    const rows = held.flatMap((hash) => index.with(hash, (row) => row) ?? []).sort((a, b) => a - b);
    if (!(error instanceof AskError) || rows.length === 0) throw error;
    const [first, last] = [rows[0], rows.at(-1)].map((row = 0) => input.nameOf(row));
    const which = rows.length === 1 ? first : `${count(rows.length, 'row')}, the first ${first} and the last ${last}`;
    throw new AskError({ reason: error.reason, message: `${sentence(error.message)} The request held ${which}.` });
  }
  return { input, column, index, textAt, textOf, blame, groups };
}

function madeDistinct(hashes: string[]): string[] {
  const repeats = new Map<string, number>();
  return hashes.map((hash) => {
    const earlier = repeats.get(hash) ?? 0;
    repeats.set(hash, earlier + 1);
    return earlier === 0 ? hash : digest(`${hash} ${earlier}`);
  });
}

function labelled(columns: string[], row: Cell[]): string {
  if (columns.length === 1) return promptText(row[0]);
  return columns.flatMap((name, at) => (isBlank(row[at]) ? [] : `${name}: ${promptText(row[at])}`)).join(' | ');
}
