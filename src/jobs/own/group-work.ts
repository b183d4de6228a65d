import * as z from 'zod';
import { digest } from '../../basics/hash.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import type { Steps } from '../../engine/steps.js';
import { matchingColumns } from '../../tables/columns.js';
import { answerTable } from './answer-table.js';
import { widthFor } from './chunks.js';
import { type GroupedRows, loadGroups } from './groups.js';
import { fieldsOf, formatOf } from './json-schema.js';
import { baseOf, questionRecipe, warnOfDoubledBraces } from './prompts.js';
import { rankRows, WIDEST_HEAT } from './rank.js';
import { type Placed, rankTable } from './rank-table.js';
import { reduceRows } from './reduce.js';
import { compileTemplate, fill, namesIn } from './template.js';
import { badJob, type OutputFile, type Setup, type Unit, type Work } from './work.js';

/** Pins a group's rows and how they are cut, so that every round sees the same whatever happens to the table. */
const pinSchema = z.object({ name: z.string(), width: z.int().min(2), rows: z.array(z.string()) });
const namedSchema = pinSchema.pick({ name: true });
type Pin = z.infer<typeof pinSchema>;

const PARTIAL = 'The items are not rows but partial answers, each made from some of the rows. Combine them into one.';

/** `reduce` and `rank`: one item for each group. */
export async function groupWork(setup: Setup): Promise<Work> {
  const { settings, sheet } = setup;
  const { reduce, rank, top, bottom, batchSize } = settings;
  const table = await loadGroups(setup);
  const fold = reduce === undefined ? undefined : await folder(reduce, setup);
  const most = batchSize ?? (fold ? Number.POSITIVE_INFINITY : WIDEST_HEAT);

  const recipe = questionRecipe(setup, reduce, rank, top, bottom, batchSize);
  const rowsOf = (members: number[]): string[] => members.map((row) => table.index.hashes[row] ?? '');
  // Sorting the table asks nothing anew.
  const hashOf = (rows: string[]): string => digest(rows.toSorted().join());
  const hashesOf = (limit?: number): string[] =>
    Array.from(table.groups(limit).values(), (members) => hashOf(rowsOf(members)));

  function pins(limit?: number): (Unit & { input: Pin })[] {
    return Array.from(table.groups(limit), ([name, members]) => {
      const rows = rowsOf(members);
      const width = widthFor(members, (row) => table.textAt(row).length, most);
      return { hash: hashOf(rows), group: name, input: { name, width, rows } };
    });
  }
  let present: Set<string> | undefined;

  return {
    recipe,
    reuses: 'both',
    size: table.input.rows.length,
    take(limit) {
      const taken = pins(limit);
      present = new Set([...taken.map(({ hash }) => hash), ...(limit === undefined ? [] : hashesOf())]);
      return taken;
    },
    hashesOf,
    has: (hash) => present?.has(hash) ?? false,
    nameOf({ input }) {
      const group = clip(oneLine(namedSchema.parse(input).name), 80);
      return `${settings.table ?? settings.name}${group && ` (${group})`}`;
    },
    async run({ key, input }, steps) {
      const pin = pinSchema.parse(input);
      if (!pin.rows.some(table.index.has)) return {};
      if (!key.startsWith(recipe) || !pin.rows.every(table.index.has)) sheet.disturbed[key] = true;
      if (fold) return { answer: JSON.stringify(await fold(pin, table, steps)) };
      const order = await rankRows(pin.rows, table, pin.width, steps, setup);
      const first = bottom === undefined ? 1 : pin.rows.length - order.length + 1;
      return { answer: JSON.stringify({ first, rows: order } satisfies Placed) };
    },
    outputs: () => [fold ? reduceTable(table, setup) : rankTable(table, setup)],
  };
}

async function folder(
  prompt: string,
  setup: Setup,
): Promise<(pin: Pin, table: GroupedRows, steps: Steps) => Promise<unknown>> {
  const { name, groupBy } = setup.settings;
  const names = groupBy === undefined ? ['items'] : ['items', groupBy];
  const other = namesIn(prompt).find((each) => matchingColumns(names, each).length === 0);
  if (other !== undefined) {
    throw badJob(
      setup.settings,
      `"reduce" is about many rows, so it can name only {items} and the "group-by" column, not {${other}}. To choose what {items} shows of each row, give the job a "prompt" that names columns.`,
    );
  }
  warnOfDoubledBraces(prompt, names, setup);
  const template = compileTemplate(prompt, names, `"reduce" in job "${name}"`);
  const [first, later] = [baseOf(setup), baseOf(setup, PARTIAL)];
  const format = await formatOf(setup.settings, first.model);
  return (pin, { textOf, blame }, steps) =>
    reduceRows(pin.rows, pin.width, (step, given, arePartial) => {
      const items = arePartial ? given : given.map(textOf);
      const list = items.join(items.some((item) => item.includes('\n')) ? '\n\n---\n\n' : '\n');
      const answer = steps.ask(step, {
        ...(arePartial ? later : first),
        ...format,
        user: fill(template, [list, pin.name]),
      });
      return arePartial ? answer : answer.catch((error: unknown) => blame(error, given));
    });
}

function reduceTable({ input, column, groups }: GroupedRows, setup: Setup): OutputFile {
  const { sheet, settings } = setup;
  const members = groups();
  const columns = column === undefined ? [] : input.columns.slice(column, column + 1);
  const asked = new Map(sheet.groups.map(({ name, hash }) => [name, hash]));
  // A group that has come since the submit gets a line that says so, and one that has gone gets none.
  const current = sheet.limit === undefined ? members : groups(sheet.limit);
  const names = [...new Set([...asked.keys(), ...current.keys()])].filter((name) => members.has(name));
  const rows = names.map((name) => [input.rows[members.get(name)?.[0] ?? -1]?.[column ?? -1] ?? name]);
  const hashes = names.map((name) => asked.get(name) ?? '');
  return answerTable(
    setup,
    { columns, rows, dialect: input.dialect, shown: columns.length },
    hashes,
    fieldsOf(settings),
  );
}
