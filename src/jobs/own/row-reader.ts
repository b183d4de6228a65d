import { didYouMean } from '../../basics/nearest.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { distinctNames, matchingColumns } from '../../tables/columns.js';
import { textOf } from '../../tables/table.js';
import type { Row } from './define-job.js';
import type { Input } from './input.js';
import type { Setup } from './work.js';

/** What `await` and `JSON.stringify` look for in any object. */
const PROBES = ['then', 'toJSON'];
/** A module may look up any number of names, such as the words of a cell. */
const MOST_TOLD = 5;

/** Rows as a module sees them. A name that is no column gets a warning, since a prompt would hold "undefined". */
export function rowReader({ columns, rows }: Input, { settings, context }: Setup): (row: number) => Row {
  const names = distinctNames(columns);
  const told = new Set<string>();
  function tell(name: string): void {
    if (told.has(name) || told.size === MOST_TOLD) return;
    told.add(name);
    const read = clip(oneLine(name), 60);
    context.warn(`Job "${settings.name}" reads \`${read}\` of a row, which is no column.${didYouMean(name, names)}`);
  }
  const anyCase: ProxyHandler<Row> = {
    get(row, name) {
      if (typeof name !== 'string' || Object.hasOwn(row, name)) return Reflect.get(row, name);
      const other = names[matchingColumns(names, name)[0] ?? -1];
      if (other === undefined && !(name in row) && !PROBES.includes(name)) tell(name);
      return Reflect.get(row, other ?? name);
    },
  };
  return (row) => new Proxy(Object.fromEntries(names.map((name, at) => [name, textOf(rows[row]?.[at])])), anyCase);
}
