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

type Span = [start: number, end: number];
export type Member = [name: string, ...Span];

/** The objects at `spans`. By default those of the whole file: in an array, in several, or one after another. */
export function* recordsOf(text: string, path: string, spans = spansOf(text, path)): Generator<JsonRecord> {
  let found = 0;
  for (const [start, end] of spans) {
    const line = (): number => lineAt(text, start);
    const source = text.slice(start, end);
    const value = parseJson(source);
    if (value === undefined) throw notJson(text, path, start, source);
    if (!isObject(value)) throw badInput(path, line(), 'each row should be a JSON object, such as {"text": "…"}.');
    if (++found > LIMITS.rows) throw pastLimit('rows', path);
    yield {
      members: new Map(membersOf(source, 0, path).map(([name, ...span]) => [name, source.slice(...span)])),
      line,
    };
  }
}

const SLIPS: [RegExp, string][] = [
  [/\/[/*]|#|^\/$/, 'JSON has no comments. Remove them.'],
  [/['“”]/, 'JSON puts names and text in straight double quotes.'],
  [/\b(NaN|Infinity|None|undefined)\b/, 'Write a missing value as null.'],
  [/,\s*[}\]]/, 'Remove the comma before the closing bracket.'],
];

function notJson(text: string, path: string, start: number, source: string): Error {
  const outsideStrings = source.slice(0, 100_000).replace(/"(?:[^"\\]|\\.)*"/g, '""');
  const advice = SLIPS.find(([slip]) => slip.test(outsideStrings))?.[1] ?? 'Check its quotes, commas and brackets.';
  return badInput(path, lineAt(text, start), `the row that starts here is not valid JSON. ${advice}`);
}

function* spansOf(text: string, path: string): Iterable<Span> {
  for (let at = skip(text, 0); at < text.length; at = skip(text, at)) {
    const start = at;
    at = text[at] === '[' ? yield* itemsOf(text, at, path) : valueEnd(text, at, path);
    if (text[start] !== '[') yield [start, at];
  }
}

/** Of the array at `start`. Returns where it ends. */
export function* itemsOf(text: string, start: number, path: string): Generator<Span, number> {
  let at = skip(text, start + 1);
  while (text[at] !== ']') {
    if (at >= text.length)
      throw badInput(path, lineAt(text, start), 'this array is never closed. Is the file cut short?');
    const end = valueEnd(text, at, path);
    yield [at, end];
    at = skip(text, end);
  }
  return at + 1;
}

/** Whether the text is one valid value, which begins at `start`. */
export function isOneValue(text: string, start: number, path: string): boolean {
  const end = valueEnd(text, start, path);
  return skip(text, end) >= text.length && parseJson(text.slice(start, end)) !== undefined;
}

/** Of the valid object at `start`. */
export function membersOf(text: string, start: number, path: string): Member[] {
  const members: Member[] = [];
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

export function skip(text: string, from: number): number {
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
