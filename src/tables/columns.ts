import { OffpeakError } from '../basics/errors.js';
import { likelyMeant } from '../basics/nearest.js';
import { clip, oneLine } from '../basics/plain-text.js';

/** The form in which names are compared: letter case, spacing and Unicode form make no difference. */
export function nameKey(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();
}

/** The columns that the name may mean. One spelled exactly so wins over those that differ in case. */
export function matchingColumns(columns: string[], name: string): number[] {
  const key = nameKey(name);
  const matches = columns.flatMap((column, index) => (nameKey(column) === key ? [index] : []));
  const exact = matches.filter((index) => columns[index] === name.trim());
  return exact.length > 0 ? exact : matches;
}

/** The column's position. `user` is what names it, such as `The prompt of job "triage"`. */
export function columnIndex(columns: string[], name: string, user: string): number {
  const [index, other] = matchingColumns(columns, name);
  if (index !== undefined && other === undefined) return index;
  const problem =
    index !== undefined && other !== undefined
      ? `which is the name of both column ${index + 1} and column ${other + 1}. Rename one of them.`
      : `which is not there. ${suggestion(columns, name)}`;
  throw new OffpeakError('bad-input', `${user} names the column "${oneLine(name)}", ${problem}`);
}

function suggestion(columns: string[], name: string): string {
  const names = columns.map((column) => clip(oneLine(column), 60));
  if (names.length === 0) return 'There are no columns.';
  if (columns.length === 1 && nameKey(columns.join()).includes(nameKey(name))) {
    return `The only column is "${names[0]}". If that is several, set the job's "delimiter".`;
  }
  const meant = likelyMeant(name, names);
  return `${meant === undefined ? '' : `Did you mean "${meant}"? `}The columns are: ${clip(names.join(', '), 600)}.`;
}

/** Hands out names that differ from `taken` and from each other: `note`, then `note_2`. */
export function nameGiver(taken: string[], keyOf: (name: string) => string = nameKey): (name: string) => string {
  const used = new Set(taken.map(keyOf));
  return (name) => {
    let free = name;
    for (let number = 2; used.has(keyOf(free)); number++) free = `${name}_${number}`;
    used.add(keyOf(free));
    return free;
  };
}

/** The names, with exact repeats numbered, for use as an object's keys. */
export function distinctNames(columns: string[]): string[] {
  return columns.map(nameGiver([], (name) => name));
}

/** Gives names their positions in `columns`, adding each that is new. Spellings of one name share a column. */
export function columnPlacer(columns: string[]): (names: string[]) => number[] {
  const byKey = new Map<string, number[]>();
  let last = { names: [] as string[], places: [] as number[] };
  function place(name: string, used: Set<number>): number {
    const key = nameKey(name);
    const known = byKey.get(key) ?? [];
    const free = known.filter((index) => !used.has(index));
    const index = free.find((each) => columns[each] === name.trim()) ?? free[0] ?? columns.push(name.trim()) - 1;
    if (!known.includes(index)) byKey.set(key, [...known, index]);
    used.add(index);
    return index;
  }
  return (names) => {
    // Nearly every row has the keys of the row before it.
    if (names.length !== last.names.length || names.some((name, index) => name !== last.names[index])) {
      const used = new Set<number>();
      last = { names, places: names.map((name) => place(name, used)) };
    }
    return last.places;
  };
}

/** The cells, each moved to its place. */
export function arranged<Value>(cells: Value[], places: number[]): (Value | undefined)[] {
  if (places.every((place, index) => place === index)) return cells;
  const row = new Array<Value | undefined>(Math.max(...places) + 1).fill(undefined);
  for (const [index, place] of places.entries()) row[place] = cells[index];
  return row;
}
