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
import { badJob, type OutputFile, type Setup, type Work } from './work.js';

/** Pins a group's rows and how they are cut, so that every round sees the same whatever happens to the table. */
const pinSchema = z.object({ name: z.string(), width: z.int().min(2), rows: z.array(z.string()) });
const namedSchema = pinSchema.pick({ name: true });
type Pin = z.infer<typeof pinSchema>;

/** Holds the place of a row that has left the table, so that the others keep their numbers. */
const REMOVED = '(this row was removed)';
const PARTIAL = 'The items are not rows but partial answers, each made from some of the rows. Combine them into one.';

/** `reduce` and `rank`: one item for each group. */
export async function groupWork(setup: Setup): Promise<Work> {
  const { settings, sheet } = setup;
  const { reduce, rank, top, bottom, batchSize } = settings;
  const table = await loadGroups(setup);
  const textOf = (hash: string): string => table.index.with(hash, table.textAt) ?? REMOVED;
  const fold = reduce === undefined ? undefined : await folder(reduce, setup);
  const most = batchSize ?? (fold ? Number.POSITIVE_INFINITY : WIDEST_HEAT);

  function pins(limit?: number): { hash: string; input: Pin }[] {
    return Array.from(table.groups(limit), ([name, members]) => {
      const rows = members.map((row) => table.index.hashes[row] ?? '');
      const width = widthFor(members, (row) => table.textAt(row).length, most);
      // Sorting the table asks nothing anew.
      return { hash: digest(rows.toSorted().join()), input: { name, width, rows } };
    });
  }
  let present: Set<string> | undefined;

  return {
    recipe: questionRecipe(setup, reduce, rank, top, bottom, batchSize),
    reuses: 'both',
    size: table.input.rows.length,
    take(limit) {
      const taken = pins(limit);
      present = new Set([...taken, ...(limit === undefined ? [] : pins())].map(({ hash }) => hash));
      sheet.groups = taken.map(({ hash, input }) => ({ hash, name: input.name }));
      return taken;
    },
    has: (hash) => present?.has(hash) ?? false,
    nameOf({ input }) {
      const group = clip(oneLine(namedSchema.parse(input).name), 80);
      return `${settings.table ?? settings.name}${group && ` (${group})`}`;
    },
    async run({ input }, steps) {
      const pin = pinSchema.parse(input);
      if (!pin.rows.some(table.index.has)) return {};
      if (fold) return { answer: JSON.stringify(await fold(pin, textOf, steps)) };
      const order = await rankRows(pin.rows, textOf, pin.width, steps, setup);
      const first = bottom === undefined ? 1 : pin.rows.length - order.length + 1;
      return { answer: JSON.stringify({ first, rows: order } satisfies Placed) };
    },
    outputs: () => [fold ? reduceTable(table, setup) : rankTable(table, setup)],
  };
}

async function folder(
  prompt: string,
  setup: Setup,
): Promise<(pin: Pin, textOf: (hash: string) => string, steps: Steps) => Promise<unknown>> {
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
  return (pin, textOf, steps) =>
    reduceRows(pin.rows, pin.width, (step, given, arePartial) => {
      const items = arePartial ? given : given.map(textOf);
      const list = items.join(items.some((item) => item.includes('\n')) ? '\n\n---\n\n' : '\n');
      return steps.ask(step, { ...(arePartial ? later : first), ...format, user: fill(template, [list, pin.name]) });
    });
}

function reduceTable({ input, column, groups }: GroupedRows, setup: Setup): OutputFile {
  const { sheet, settings } = setup;
  const members = groups();
  const columns = column === undefined ? [] : input.columns.slice(column, column + 1);
  const rows = sheet.groups.map(({ name }) => [input.rows[members.get(name)?.[0] ?? -1]?.[column ?? -1] ?? name]);
  const hashes = sheet.groups.map(({ hash }) => hash);
  return answerTable(
    setup,
    { columns, rows, dialect: input.dialect, shown: columns.length },
    hashes,
    fieldsOf(settings),
  );
}
