import * as z from 'zod';
import { isObject } from '../basics/json.js';

const MANY = 500;
const DEPTH = 5;
const PIECE_LENGTH = 1 << 18;

type Table = unknown[] | Record<string, unknown>;

const pieceSchema = z.tuple([z.array(z.string()), z.custom<Table>((part) => Array.isArray(part) || isObject(part))]);

/** A copy of the value with its large arrays and objects emptied. Those are added to `large`. */
function skeletonOf(value: unknown, path: string[], large: [string[], Table][]): unknown {
  if (!Array.isArray(value) && !isObject(value)) return value;
  if ((Array.isArray(value) ? value : Object.keys(value)).length > MANY) {
    large.push([path, value]);
    return Array.isArray(value) ? [] : {};
  }
  if (Array.isArray(value) || path.length === DEPTH) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, skeletonOf(part, [...path, key], large)]));
}

function* entriesOf(table: Table): Generator<string> {
  if (Array.isArray(table)) for (const entry of table) yield JSON.stringify(entry) ?? 'null';
  else
    for (const key in table) if (table[key] !== undefined) yield `${JSON.stringify(key)}:${JSON.stringify(table[key])}`;
}

/**
 * An object as lines of JSON, none of them very long: first the object with its large tables empty, then
 * `[path, part]` for each part of each table, then `[]`, which shows that nothing is missing.
 */
export function* toPieces(value: object): Generator<string> {
  const large: [string[], Table][] = [];
  yield JSON.stringify(skeletonOf(value, [], large));
  for (const [path, table] of large) {
    const [open, close] = Array.isArray(table) ? '[]' : '{}';
    const piece = (entries: string[]): string => `[${JSON.stringify(path)},${open}${entries.join(',')}${close}]`;
    let entries: string[] = [];
    let length = 0;
    for (const entry of entriesOf(table)) {
      entries.push(entry);
      length += entry.length;
      if (length < PIECE_LENGTH) continue;
      yield piece(entries);
      entries = [];
      length = 0;
    }
    yield piece(entries);
  }
  yield '[]';
}

/** Puts together what `toPieces` wrote. */
export async function fromPieces(lines: AsyncIterable<string>): Promise<unknown> {
  let whole: unknown;
  let isComplete = false;
  for await (const line of lines) {
    if (isComplete) throw new Error('it goes on after its end');
    if (line === '[]') isComplete = true;
    else if (whole === undefined) whole = JSON.parse(line);
    else addPiece(whole, ...pieceSchema.parse(JSON.parse(line)));
  }
  if (!isComplete) throw new Error('its end is missing');
  return whole;
}

function addPiece(whole: unknown, path: string[], part: Table): void {
  let table = whole;
  for (const key of path) table = isObject(table) && Object.hasOwn(table, key) ? table[key] : undefined;
  if (Array.isArray(table) && Array.isArray(part)) for (const entry of part) table.push(entry);
  else if (isObject(table) && isObject(part) && !Object.hasOwn(part, '__proto__')) Object.assign(table, part);
  else throw new Error('a part of it belongs nowhere');
}
