import { digest } from '../../basics/hash.js';
import { columnIndex } from '../../tables/columns.js';
import { type Cell, isBlank } from '../../tables/table.js';
import { type Input, loadInput } from './input.js';
import { loadPrompt, warnOfDoubledBraces } from './prompts.js';
import { compileTemplate, fill, namesIn, promptText } from './template.js';
import { indexRows, type RowIndex, type Setup } from './work.js';

/** The rows of a `reduce` or `rank` job, as the model sees them. */
export interface GroupedRows {
  input: Input;
  /** The `group-by` column. */
  column?: number;
  /** Each row has a hash of its own, even one that repeats another. */
  index: RowIndex;
  /** Made when it is needed, since keeping every row's would double the table. */
  textAt(row: number): string;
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
  return { input, column, index: indexRows(hashes), textAt, groups };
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
