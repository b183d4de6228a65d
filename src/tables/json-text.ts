// Finds where values start and end in JSON text. `JSON.parse` alone would round long numbers and name no line.
import { isObject, parseJson } from '../basics/json.js';
import { badInput, LIMITS, lineAt, pastLimit } from './table.js';

/** One object of a JSON or JSON Lines file. */
export interface JsonRecord {
  /** Each member's name, and its value as it was written. */
  members: Map<string, string>;
  /** Counts lines, so it is for messages only. */
  line(): number;
}

/** The objects of an array, of the one array in a wrapping object, or of a file with one object after another. */
export function* recordsOf(text: string, path: string, { unwrap }: { unwrap: boolean }): Generator<JsonRecord> {
  let found = 0;
  for (const [start, end] of spansOf(text, path, unwrap)) {
    const line = (): number => lineAt(text, start);
    const source = text.slice(start, end);
    const value = parseJson(source);
    if (value === undefined) throw badInput(path, line(), 'the row that starts here is not valid JSON.');
    if (!isObject(value)) throw badInput(path, line(), 'each row should be a JSON object, such as {"text": "…"}.');
    if (++found > LIMITS.rows) throw pastLimit('rows', path);
    yield {
      members: new Map(membersOf(source, 0, path).map(([name, ...span]) => [name, source.slice(...span)])),
      line,
    };
  }
}

type Span = [start: number, end: number];

function* spansOf(text: string, path: string, unwrap: boolean): Generator<Span> {
  let at = (unwrap ? wrappedArray(text, path) : undefined) ?? skip(text, 0);
  const opening = text[at] === '[' ? at : undefined;
  if (opening !== undefined) at = skip(text, at + 1);
  while (at < text.length && (opening === undefined || text[at] !== ']')) {
    const end = valueEnd(text, at, path);
    yield [at, end];
    at = skip(text, end);
  }
  if (opening === undefined) return;
  if (at >= text.length)
    throw badInput(path, lineAt(text, opening), 'this array is never closed. Is the file cut short?');
  const after = skip(text, at + 1);
  if (opening === skip(text, 0) && after < text.length) {
    throw badInput(path, lineAt(text, after), 'there is more after the array. Give one array, or one object a line.');
  }
}

/** Where the rows start in a file such as `{"count": 2, "tickets": [{…}, {…}]}`. */
function wrappedArray(text: string, path: string): number | undefined {
  const start = skip(text, 0);
  if (text[start] !== '{' || skip(text, valueEnd(text, start, path)) < text.length) return undefined;
  if (parseJson(text) === undefined) return undefined;
  const lists = membersOf(text, start, path).filter(([, at]) => text[at] === '[' && text[skip(text, at + 1)] === '{');
  if (lists.length <= 1) return lists[0]?.[1];
  const names = lists.slice(0, 5).map(([name]) => JSON.stringify(name));
  throw badInput(path, undefined, `the rows could be any of ${names.join(', ')}. Save the one array by itself.`);
}

/** Of the valid object at `start`. */
function membersOf(text: string, start: number, path: string): [name: string, ...Span][] {
  const members: [string, ...Span][] = [];
  for (let at = skip(text, start + 1); text[at] === '"'; ) {
    const nameEnd = stringEnd(text, at);
    const valueStart = skip(text, text.indexOf(':', nameEnd) + 1);
    const end = valueEnd(text, valueStart, path);
    members.push([stringOf(text.slice(at, nameEnd)), valueStart, end]);
    at = skip(text, end);
  }
  return members;
}

/** The text of a valid JSON string. */
export function stringOf(source: string): string {
  return source.includes('\\') ? String(JSON.parse(source)) : source.slice(1, -1);
}

/** Valid JSON without its layout, so that it fits on one line. */
export function compact(source: string): string {
  let result = '';
  for (let at = 0; at < source.length; ) {
    const quote = source.indexOf('"', at);
    const end = quote < 0 ? source.length : stringEnd(source, quote);
    result +=
      source.slice(at, quote < 0 ? end : quote).replace(/\s+/g, '') + (quote < 0 ? '' : source.slice(quote, end));
    at = end;
  }
  return result;
}

/** What may lie between values. Joined files leave byte-order marks there, and DOS tools an end-of-file mark. */
const BETWEEN = new Set(' \t\r\n,\ufeff\u001a\u00a0');

function skip(text: string, from: number): number {
  let at = from;
  while (BETWEEN.has(text.charAt(at))) at++;
  return at;
}

function valueEnd(text: string, start: number, path: string): number {
  let depth = 0;
  let at = start;
  do {
    const character = text[at];
    if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (depth > LIMITS.nesting) throw pastLimit('nesting', path, lineAt(text, at));
    at = character === '"' ? stringEnd(text, at) : at + 1;
  } while (at < text.length && (depth > 0 || isInsideWord(text, at)));
  return at;
}

function isInsideWord(text: string, at: number): boolean {
  return /[\w.+-]/.test(text.charAt(at - 1)) && /[\w.+-]/.test(text.charAt(at));
}

function stringEnd(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '"') return at + 1;
  }
  return text.length;
}
