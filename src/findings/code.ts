import { digest } from '../basics/hash.js';

/** Whole lines, counted from 1, both ends included. */
export interface Span {
  start: number;
  end: number;
}

/** A file prepared for searching without regard to layout. Arrays are indexed by line, from 0. */
export interface Code {
  lines: string[];
  /** Each line flattened; empty for a blank one. */
  keys: string[];
  /** All the keys, and a closing space. */
  flat: string;
  /** Where each key begins in `flat`. */
  offsets: number[];
  /** The offsets at which a line begins or ends. */
  breaks: Set<number>;
  /** The line that each is indented under, or -1. */
  parents: number[];
}

const WORD = /[\p{L}\p{N}_$]+/gu;
const TOKEN = /[\p{L}\p{N}_$]+|[^\s,;]/gu;
const STRUCTURE = new Set(
  'begin break case catch continue default do done else end esac except fi finally if pass return then try'.split(' '),
);

/**
 * The text's tokens, each after a space, less what formatters change: white space, commas, semicolons, the kind of
 * quotation mark and the brackets of a lone arrow parameter. The spaces keep a search from ending inside a word.
 */
export function flatten(text: string): string {
  const tokens = text.replaceAll("'", '"').match(TOKEN);
  return tokens ? ` ${tokens.join(' ')}`.replace(/ \( ([\w$]{1,80}) \) = >/g, ' $1 = >') : '';
}

export function wordsOf(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** Whether the text is only the brackets and keywords that any file is full of. */
export function isTrivial(text: string): boolean {
  return wordsOf(text).every((word) => STRUCTURE.has(word));
}

export function readCode(text: string): Code {
  const lines = text.split('\n');
  const keys = lines.map(flatten);
  let length = 0;
  const offsets = keys.map((key) => {
    length += key.length;
    return length - key.length;
  });
  return {
    lines,
    keys,
    flat: `${keys.join('')} `,
    offsets,
    breaks: new Set(offsets).add(length),
    parents: parentsOf(lines),
  };
}

function parentsOf(lines: string[]): number[] {
  const open: { index: number; indent: number }[] = [];
  return lines.map((line, index) => {
    const indent = line.length - line.trimStart().length;
    // A line that starts with a bracket goes on with the heading above it, as in `): number {`.
    if (indent === line.length || '{}])'.includes(line.charAt(indent))) return open.at(-1)?.index ?? -1;
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    open.push({ index, indent });
    return open.at(-2)?.index ?? -1;
  });
}

/** Every offset of `flat` at which the flattened text stands. */
export function occurrences(code: Code, flattened: string): number[] {
  const found: number[] = [];
  if (!flattened) return found;
  const needle = `${flattened} `;
  for (let at = code.flat.indexOf(needle); at >= 0; at = code.flat.indexOf(needle, at + flattened.length)) {
    found.push(at);
  }
  return found;
}

/** The lines that a stretch of `flat` touches. */
export function spanAt(code: Code, offset: number, size: number): Span {
  return { start: lineAt(code, offset), end: lineAt(code, offset + Math.max(size, 1) - 1) };
}

function lineAt({ offsets }: Code, offset: number): number {
  let [low, high] = [0, offsets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((offsets[middle] ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function textOf(code: Code, { start, end }: Span): string {
  return code.lines.slice(start - 1, end).join('\n');
}

/** Changes when the lines' tokens or their nesting do, and not when they move or are indented with something else. */
export function shapeOf(code: Code, { start, end }: Span): string {
  const depths = new Map<number, number>();
  const shape: string[] = [];
  for (let index = start - 1; index < Math.min(end, code.lines.length); index++) {
    const depth = (depths.get(code.parents[index] ?? -1) ?? 0) + 1;
    depths.set(index, depth);
    if (code.keys[index]) shape.push(`${depth} ${code.lines[index]?.replace(/\s+/g, '')}`);
  }
  return digest(shape.join('\n'), 12);
}
