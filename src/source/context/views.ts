import { clip } from '../../basics/plain-text.js';
import type { SourceFile } from '../repository.js';
import { type Declaration, declarationsOf, linesOf } from '../syntax/declarations.js';
import { withoutFileLines, wordsOf } from './blocks.js';
import { type Changes, changedLines } from './changes.js';
import { fullOutline, hiddenAmong, usedOutline } from './outline.js';
import { cutIntoParts } from './parts.js';
import { numbered, type Row, removedRows, rowsAt, withGapsNamed } from './rows.js';
import { linesAround, openingLines, touchedLines } from './selection.js';
import { supportingLines } from './support.js';

export const VIEW_LEGEND =
  'Source lines follow a prefix that is not part of the code: `12|` is line 12, `12+|` is a new or changed line, and ' +
  '`-|` is a line that the change removed, which is no longer in the file. When no line is marked, all are to be read ' +
  'as new. Notes in square brackets name lines that are left out: that code exists, so do not report it as missing.';

/** A file of at most this many bytes is shown whole. */
const WHOLE_FILE_BYTES = 12 * 1024;
/** In an excerpt, a line longer than this is cut unless it is one of those in question. */
const MAX_CONTEXT_LINE = 2000;

type Text = Pick<SourceFile, 'path' | 'text'>;

/** What one request shows of a file. `part` counts from 1. */
export interface View {
  text: string;
  part: number;
  parts: number;
}

interface Page {
  lines: string[];
  declarations: Declaration[];
}

/** Shows how `file` differs from `before`, or without `before` the whole of it, in at least one view. */
export async function viewsOf(file: Text, before?: Pick<SourceFile, 'text'>): Promise<View[]> {
  const lines = linesOf(file.text);
  const changes = before && marksFor(before.text, file.text, lines.length);
  const texts = isSmall(file) ? [whole(lines, changes)] : await excerpts(file, lines, changes);
  return texts.map((text, index) => ({ text: withoutFileLines(text), part: index + 1, parts: texts.length }));
}

/** The code needed to judge one line, with nothing marked. */
export async function viewAround(file: Text, line: number): Promise<string> {
  const lines = linesOf(file.text);
  if (isSmall(file)) return withoutFileLines(whole(lines));
  const page = { lines, declarations: await declarationsOf(file.path, file.text) };
  const target = Math.max(1, Math.min(line, lines.length));
  const parts = cutIntoParts(rowsAround([target], page), page.declarations);
  const rows = parts.filter((part) => part.some((row) => row.line === target)).flat();
  return withoutFileLines(excerpt(rows, page, true));
}

function isSmall({ text }: Text): boolean {
  return Buffer.byteLength(text) <= WHOLE_FILE_BYTES;
}

/** Nothing when marks would tell the reader nothing. */
function marksFor(before: string, after: string, lineCount: number): Changes | undefined {
  const changes = changedLines(before, after);
  return changes.removed.size > 0 || (changes.changed.size > 0 && changes.changed.size < lineCount)
    ? changes
    : undefined;
}

function whole(lines: string[], changes?: Changes): string {
  if (!changes) return lines.map((text, index) => numbered(index + 1, text)).join('\n');
  if (lines.length === 0) return removedRows(lines, 1, changes).join('\n');
  return lines.flatMap((_, index) => rowsAt(lines, index + 1, changes)).join('\n');
}

async function excerpts(file: Text, lines: string[], changes?: Changes): Promise<string[]> {
  const page = { lines, declarations: await declarationsOf(file.path, file.text) };
  const rows = changes
    ? rowsAround(touchedLines(changes, lines.length), page, changes)
    : lines.map((text, index) => ({ line: index + 1, text: numbered(index + 1, text) }));
  return cutIntoParts(rows, page.declarations).map((part) => excerpt(part, page, changes !== undefined));
}

function rowsAround(touched: number[], { lines, declarations }: Page, changes?: Changes): Row[] {
  const inQuestion = new Set(touched);
  return linesAround(touched, lines, declarations).flatMap((line) =>
    rowsAt(lines, line, changes).map((text) => ({
      line,
      text: inQuestion.has(line) ? text : clip(text, MAX_CONTEXT_LINE),
    })),
  );
}

/** The rows with what holds and supports them, the gaps named, and an outline of what is in the gaps. */
function excerpt(rows: Row[], { lines, declarations }: Page, outlinesAll: boolean): string {
  const shown = new Set(rows.map(({ line }) => line));
  const supporting = supportingLines(rows, lines, declarations);
  const wanted = new Set([...shown, ...supporting, ...openingLines([...shown, ...supporting], declarations)]);
  const blanksBetween = [...wanted].flatMap((line) => (lines[line] === '' && wanted.has(line + 2) ? [line + 1] : []));
  const added = [...new Set([...wanted, ...blanksBetween])]
    .filter((line) => !shown.has(line))
    .map((line) => ({ line, text: clip(numbered(line, lines[line - 1] ?? ''), MAX_CONTEXT_LINE) }));
  const all = [...added, ...rows].sort((a, b) => a.line - b.line);
  const code = withGapsNamed(all, lines.length);
  const [hidden, words] = [hiddenAmong(declarations, new Set(all.map(({ line }) => line))), wordsOf(code)];
  const outline = outlinesAll ? fullOutline(hidden, words, rows[0]?.line ?? 1) : usedOutline(hidden, words);
  return outline ? `${code}\n\n${outline}` : code;
}
