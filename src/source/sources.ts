import { decodeText } from '../basics/encoding.js';
import { redact } from './redact.js';
import type { Repository, SourceFile, Sources, TreeEntry } from './repository.js';
import { recentValues } from './syntax/recent.js';

/** Bytes. */
export const SIZE_LIMIT = 1024 * 1024;
const REMEMBERED_FILES = 200;

export function isRegularFile({ mode }: TreeEntry): boolean {
  return mode.startsWith('100');
}

/** A blob's text with LF line ends and with its secrets still in it, or why there is none. */
export async function readText(
  repository: Repository,
  { blob, commit }: { blob: string; commit: string },
  limit: number,
): Promise<{ text: string } | { problem: 'gone' | 'too large' | 'binary' }> {
  const bytes = await repository.readUpTo(limit, blob, commit);
  if (!Buffer.isBuffer(bytes)) return { problem: bytes ?? 'gone' };
  const text = (await decodeText(bytes))?.text;
  if (text === undefined) return { problem: 'binary' };
  // A lone CR stays: git and GitHub do not count it as a line end.
  return { text: text.includes('\r') ? text.replace(/(?<!\r)\r+\n/g, '\n') : text };
}

export function createSources(repository: Repository): Sources {
  const recent = recentValues<Promise<SourceFile | undefined>>(REMEMBERED_FILES);
  /** Blobs with nothing to hide. A file is read again for each of its importers, and the search is most of the cost. */
  const clean = new Set<string>();

  async function prepare(commit: string, entry: TreeEntry, limit: number): Promise<SourceFile | undefined> {
    const { path, blob, mode } = entry;
    const content = isRegularFile(entry) ? await readText(repository, { blob, commit }, limit) : undefined;
    if (!content || !('text' in content)) return undefined;
    const { text, secrets } = clean.has(blob) ? { text: content.text, secrets: [] } : await redact(content.text, path);
    if (text === content.text && secrets.length === 0) clean.add(blob);
    return { path, blob, mode, commit, text, secrets };
  }

  function load(commit: string, entry: TreeEntry, limit = SIZE_LIMIT): Promise<SourceFile | undefined> {
    return recent.ensure(`${commit} ${entry.blob} ${limit} ${entry.path}`, 1, () => prepare(commit, entry, limit));
  }

  return {
    repository,
    load,
    async at(commit, path) {
      const entry = await repository.entry(commit, path);
      return entry && load(commit, entry);
    },
  };
}
