import { clip, count } from '../../basics/plain-text.js';
import type { Changes } from './changes.js';

const MAX_REMOVED_LINES = 40;
const MAX_REMOVED_LENGTH = 240;

/** A line of the file as it is shown, or one piece of a very long line. */
export interface Row {
  line: number;
  text: string;
}

export function numbered(line: number, text: string, isChanged = false): string {
  return `${line}${isChanged ? '+' : ''}|${text}`;
}

/** A line as a view shows it, after the lines that were removed there. Without `changes`, nothing is marked. */
export function rowsAt(lines: string[], line: number, changes?: Changes): string[] {
  const own = numbered(line, lines[line - 1] ?? '', changes?.changed.has(line));
  if (!changes) return [own];
  const atEnd = line === lines.length ? removedRows(lines, line + 1, changes) : [];
  return [...removedRows(lines, line, changes), own, ...atEnd];
}

/** Unindented, and without blank lines or lines that are still there with other indentation. */
export function removedRows(lines: string[], line: number, { changed, removed }: Changes): string[] {
  const old = removed.get(line);
  if (!old) return [];
  const replacements = new Set(['']);
  for (let at = line; changed.has(at); at++) replacements.add(lines[at - 1]?.trim() ?? '');
  const gone = old.map((text) => text.trim()).filter((text) => !replacements.has(text));
  const rows = gone.slice(0, MAX_REMOVED_LINES).map((text) => `-|${clip(text, MAX_REMOVED_LENGTH)}`);
  return gone.length > rows.length ? [...rows, `[${count(gone.length - rows.length, 'more line')} removed]`] : rows;
}

/** The rows, which are in order, with a note wherever lines of the file are not among them. */
export function withGapsNamed(rows: Row[], lineCount: number): string {
  const texts: string[] = [];
  let last = 0;
  for (const { line, text } of rows) {
    if (line > last + 1) texts.push(leftOut(last + 1, line - 1));
    texts.push(text);
    last = line;
  }
  if (last < lineCount) texts.push(leftOut(last + 1, lineCount));
  return texts.join('\n');
}

export function leftOut(first: number, last: number): string {
  return first === last ? `[line ${first} left out]` : `[lines ${first}-${last} left out]`;
}

/** The source lines of a view without their prefixes, the changed ones first. Any other text is returned as it is. */
export function codeIn(view: string): string {
  if (!/^(?:\d+\+?\||-\||\[lines? \d)/.test(view)) return view;
  const rows = { changed: [] as string[], same: [] as string[] };
  for (const row of view.split('\n')) {
    const bar = /^\d/.test(row) ? row.search(/[|:]/) : -1;
    if (row[bar] === '|') rows[row[bar - 1] === '+' ? 'changed' : 'same'].push(row.slice(bar + 1));
  }
  return [...rows.changed, ...rows.same].join('\n');
}
