import * as z from 'zod';
import { parseJson } from '../../basics/json.js';
import { nameGiver } from '../../tables/columns.js';
import { formatTable } from '../../tables/format.js';
import { type Cell, cellOf } from '../../tables/table.js';
import type { GroupedRows } from './groups.js';
import { NOT_ASKED, type OutputFile, type Setup } from './work.js';

/** A group's stored ranking: its rows' hashes in order, and the rank of the first. */
const placedSchema = z.object({ first: z.int(), rows: z.array(z.string()) });
export type Placed = z.infer<typeof placedSchema>;

/** Each group's rows in order, with `rank`. Rows that should have a rank and have none follow, with `error`. */
export function rankTable({ input, index, groups }: GroupedRows, { settings, sheet, output }: Setup): OutputFile {
  const own = input.columns.slice(0, input.shown);
  const keys = new Map(sheet.groups.map(({ name, hash }) => [name, sheet.recipe + hash]));
  const isWhole = settings.top === undefined && settings.bottom === undefined;
  const line = (row: number, rank?: number, error?: string): Cell[] => {
    return [...own.map((_, column) => input.rows[row]?.[column]), cellOf(rank), error];
  };

  function* lines(): Iterable<Cell[]> {
    const everyRow = groups();
    for (const name of new Set([...keys.keys(), ...groups(sheet.limit).keys()])) {
      const key = keys.get(name) ?? '';
      const placed = placedSchema.safeParse(parseJson(sheet.answers[key] ?? 'null')).data;
      const ranked = new Set(placed?.rows.flatMap((hash) => index.with(hash, (row) => row) ?? []));
      yield* [...ranked].map((row, at) => line(row, (placed?.first ?? 1) + at));
      if (placed && !isWhole) continue;
      const rest = everyRow.get(name)?.filter((row) => row < (sheet.limit ?? row + 1) && !ranked.has(row)) ?? [];
      yield* rest.map((row) => line(row, undefined, sheet.errors[key] ?? NOT_ASKED));
    }
  }
  const columns = [...own, ...['rank', 'error'].map(nameGiver(own))];
  return { path: output, pieces: formatTable(output, { columns, rows: lines(), dialect: input.dialect }) };
}
