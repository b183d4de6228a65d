import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { decodeText } from '../basics/encoding.js';
import { messageOf } from '../basics/errors.js';
import { badInput, LIMITS, lineAt, pastLimit } from './table.js';

const WORKBOOK = 'Save the sheet as CSV (UTF-8) and name that file instead.';
/** By their first bytes, in hex, whatever the file is called. */
const NOT_TEXT = [
  ['504b0304', `this is a workbook (Excel, Numbers or OpenDocument) or a zip archive. ${WORKBOOK}`],
  ['d0cf11e0', `this is an Excel workbook. ${WORKBOOK}`],
  ['1f8b', 'this is compressed with gzip. Unpack it first.'],
  ['5041523115', 'this is a Parquet file. Export it as CSV or JSON Lines.'],
] as const;

export interface TextOptions {
  encoding?: string;
  /** The job's `encoding` does not apply to a prompt file. */
  role?: 'prompt';
  warn(message: string): void;
}

export interface TextFile {
  text: string;
  /** Whether it was anything but plain UTF-8. */
  marked: boolean;
}

/** Reads one of the user's input files from disk. */
export async function readTextFile(cwd: string, path: string, options: TextOptions): Promise<TextFile> {
  const unreadable = (error: unknown): never => {
    const isMissing = error instanceof Error && 'code' in error && error.code === 'ENOENT';
    throw isMissing ? missingInput(path, cwd) : badInput(path, undefined, `it cannot be read (${messageOf(error)}).`);
  };
  const { size } = await stat(resolve(cwd, path)).catch(unreadable);
  if (size > LIMITS.bytes) throw pastLimit('bytes', path);
  return decodeFile(await readFile(resolve(cwd, path)).catch(unreadable), path, options);
}

export function missingInput(path: string, cwd: string): Error {
  return badInput(
    path,
    undefined,
    `no such file in ${cwd}. Put it there, or correct the job's config, and run again. Any answers so far are kept.`,
  );
}

export async function decodeFile(
  bytes: Buffer,
  path: string,
  { encoding, role, warn }: TextOptions,
): Promise<TextFile> {
  const remedy = role === 'prompt' ? 'save it as UTF-8' : 'set the job\'s "encoding"';
  const start = bytes.toString('hex', 0, 8);
  const kind = NOT_TEXT.find(([magic]) => start.startsWith(magic));
  if (kind) throw badInput(path, undefined, kind[1]);
  const decoded = await decodeText(bytes, encoding);
  if (!decoded) throw badInput(path, undefined, `this is not a text file. If it is, ${remedy}.`);
  if (decoded.text.startsWith('version https://git-lfs.github.com/spec/')) {
    throw badInput(path, undefined, 'this is a Git LFS pointer. Fetch the file (with actions/checkout, "lfs: true").');
  }
  if (decoded.guessed && decoded.encoding === 'utf-8') {
    const line = lineAt(decoded.text, decoded.text.indexOf('\ufffd'));
    warn(`${path}, line ${line}: a byte is not UTF-8, unlike the rest, and was read as "\ufffd". Retype it.`);
  } else if (decoded.guessed) {
    warn(`${path} is not UTF-8 and was read as ${decoded.encoding}. If that is wrong, ${remedy}.`);
  }
  // Exports from old tools end in Ctrl-Z.
  const text = decoded.text.endsWith('\u001a') ? decoded.text.slice(0, -1) : decoded.text;
  return {
    text: role === 'prompt' ? text : unfenced(text),
    marked: decoded.bom || !/^utf-?8$/i.test(decoded.encoding),
  };
}

/** A table that was copied from a chat comes in a code fence. The lines keep their numbers. */
function unfenced(text: string): string {
  const opening = /^(\s*)```[\w-]*[ \t]*(?=[\r\n])/;
  const trimmed = opening.test(text) ? text.trimEnd() : '';
  return trimmed.endsWith('```') ? trimmed.slice(0, -3).replace(opening, '$1') : text;
}
