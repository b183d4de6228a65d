// Finds the rows in a JSON document that is not simply a list of objects: an API's reply, or what pandas saves.
import { matchingColumns } from './columns.js';
import {
  isOneValue,
  itemsOf,
  type JsonRecord,
  type Member,
  membersOf,
  recordsOf,
  skip,
  stringOf,
} from './json-text.js';
import { badInput, lineAt } from './table.js';

/** How many objects may lie around the list of rows. */
const DEEPEST = 4;

interface Source {
  text: string;
  path: string;
}

/** One way to read the document. */
interface Reading {
  name: string;
  records(): Iterable<JsonRecord>;
}

/** `wanted` are the columns that the job names. They choose among several readings. */
export function documentRecords(text: string, path: string, wanted: string[]): Iterable<JsonRecord> {
  const source = { text, path };
  const start = skip(text, 0);
  const isGrid = text[start] === '[' && text[skip(text, start + 1)] === '[';
  if (!(isGrid || text[start] === '{') || !isOneValue(text, start, path)) return recordsOf(text, path);
  if (isGrid) return grid(source, start);

  const tiers = readingsOf(source, start);
  const fitting = tiers.map((tier) => tier.filter((reading) => holds(reading, wanted)));
  const [chosen, ...others] = [...fitting, ...tiers].find((tier) => tier.length > 0) ?? [];
  if (chosen && others.length === 0) return chosen.records();
  const names = [chosen, ...others].slice(0, 5).map((reading) => JSON.stringify(reading?.name));
  throw badInput(path, undefined, `the rows could be any of ${names.join(', ')}. Save the one array by itself.`);
}

function holds({ records }: Reading, wanted: string[]): boolean {
  const [first] = records();
  return wanted.every((name) => matchingColumns([...(first?.members.keys() ?? [])], name).length > 0);
}

/** Likeliest first. Those of one tier are as likely as each other. */
function readingsOf(source: Source, start: number): Reading[][] {
  const { text, path } = source;
  const members = membersOf(text, start, path);
  const areAll = (opening: string): boolean => members.length > 0 && members.every(([, at]) => text[at] === opening);
  const [one, two] = areAll('{') ? members.slice(0, 2).map(([, at]) => namesOf(membersOf(text, at, path))) : [];
  const reading = (applies: boolean, records: Reading['records']): Reading[] =>
    applies ? [{ name: '', records }] : [];
  const byColumn = reading(areAll('{') || areAll('['), () => transposed(source, members));
  const byKey = reading(areAll('{'), () => keyed(source, members));
  const isNumbered = one?.every((name) => /^\d+$/.test(name)) ?? false;
  const areAlike = one !== undefined && one.join() === two?.join();
  const lists = listsIn(source, members, areAlike ? DEEPEST : 1);
  return [lists, isNumbered ? byColumn : [], byKey, byColumn, reading(true, () => recordsOf(text, path))];
}

function namesOf(members: Member[]): string[] {
  return members.map(([name]) => name);
}

/** As in `{"data": {"tickets": [{…}]}}` or `{"columns": […], "data": [[…]]}`. */
function listsIn(source: Source, members: Member[], depth: number): Reading[] {
  const { text, path } = source;
  const header = members.find(([name, at]) => /^(columns|headers?)$/.test(name) && text[at] === '[')?.[1];
  const here = members.flatMap(([name, at]): Reading[] => {
    const first = text[at] === '[' && at !== header ? text[skip(text, at + 1)] : undefined;
    if (first === '[') return [{ name, records: () => grid(source, at, header) }];
    return first === '{' ? [{ name, records: () => recordsOf(text, path, itemsOf(text, at, path)) }] : [];
  });
  if (here.length > 0 || depth >= DEEPEST) return here;
  return members.flatMap(([, at]) => (text[at] === '{' ? listsIn(source, membersOf(text, at, path), depth + 1) : []));
}

/** A list of lists. Without a `header` of its own, the first names the columns. */
function* grid({ text, path }: Source, start: number, header?: number): Generator<JsonRecord> {
  const cellsOf = (at: number): string[] => Array.from(itemsOf(text, at, path), (span) => text.slice(...span));
  let names: string[] | undefined;
  function namesAt(at: number): string[] {
    const cells = cellsOf(at);
    if (cells.every((cell) => cell.startsWith('"')) && new Set(cells).size === cells.length) return cells.map(stringOf);
    throw badInput(path, lineAt(text, at), 'this list should name the columns, each once and in quotes.');
  }
  if (header !== undefined) names = namesAt(header);
  for (const [at] of itemsOf(text, start, path)) {
    const line = (): number => lineAt(text, at);
    if (text[at] !== '[') throw badInput(path, line(), 'this row should be a list, as the first one is.');
    if (!names) {
      names = namesAt(at);
      continue;
    }
    const cells = cellsOf(at);
    if (cells.length > names.length) throw badInput(path, line(), 'this row has more cells than there are columns.');
    // As in a sheet, where such lists come from, an empty row is no row.
    if (cells.every((cell) => /^(null|"\s*")$/.test(cell))) continue;
    yield { members: new Map(names.map((name, index) => [name, cells[index] ?? '""'])), line };
  }
}

/** `{"text": ["a", "b"]}` or `{"text": {"0": "a", "1": "b"}}`. */
function* transposed({ text, path }: Source, columns: Member[]): Generator<JsonRecord> {
  const rows = new Map<string, Map<string, string>>();
  for (const [column, at] of columns) {
    const cells =
      text[at] === '{'
        ? membersOf(text, at, path)
        : Array.from(itemsOf(text, at, path), (span, index): Member => [String(index), ...span]);
    for (const [row, ...span] of cells) rows.set(row, (rows.get(row) ?? new Map()).set(column, text.slice(...span)));
  }
  for (const members of rows.values()) yield { members, line: () => 1 };
}

/** `{"T-1": {…}, "T-2": {…}}`. The keys become the column `key`, unless they only count the rows. */
function* keyed({ text, path }: Source, rows: Member[]): Generator<JsonRecord> {
  const areCounted = rows.every(([key], index) => key === String(index));
  for (const [key, at] of rows) {
    const cells = membersOf(text, at, path).map(([name, ...span]) => [name, text.slice(...span)] as const);
    const column = cells.some(([name]) => name === 'key') ? '_key' : 'key';
    const members = new Map(areCounted ? cells : [[column, JSON.stringify(key)], ...cells]);
    yield { members, line: () => lineAt(text, at) };
  }
}
