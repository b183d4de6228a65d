import { readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';
import { decodeText } from '../../basics/encoding.js';
import { matcherOf } from '../../source/globs.js';
import { isKeyFile } from '../../source/path-kinds.js';
import { redact } from '../../source/redact.js';
import { findFiles, relativePath } from '../../tables/find-files.js';
import { LIMITS, PLAIN_DIALECT, pastLimit } from '../../tables/table.js';
import type { Input } from './input.js';
import { allOutputs } from './output.js';
import { badJob, type Setup } from './work.js';

/** A row for each file on disk, with the columns `path` and `content`. Secrets are redacted. */
export async function filesInput(patterns: string[], { settings, context }: Setup): Promise<Input> {
  const paths = await findFiles(context.cwd, patterns, allOutputs(context.settings));
  if (paths.length === 0) {
    throw badJob(settings, `no file in ${context.cwd} matches ${patterns.join(', ')}. Any answers so far are kept.`);
  }
  const root = await realpath(context.cwd);
  const lists = await Promise.all(settings.include.map(matcherOf));
  const isExcluded = await matcherOf(settings.exclude);
  const rows: [string, string][] = [];
  let size = 0;
  for (const path of paths) {
    const isChosen = lists.every((matches) => matches(path)) && !isExcluded(path);
    const file = isChosen ? await readInside(root, path) : { reason: 'excluded' };
    if ('reason' in file) {
      context.note({ job: settings.name, path, kind: 'skipped', reason: file.reason });
      continue;
    }
    size += file.text.length;
    if (size > LIMITS.bytes) throw pastLimit('bytes', path);
    rows.push([path, file.text]);
  }
  return {
    columns: ['path', 'content'],
    rows,
    dialect: PLAIN_DIALECT,
    shown: 1,
    nameOf: (row) => rows[row]?.[0] ?? '',
  };
}

async function readInside(root: string, path: string): Promise<{ text: string } | { reason: string }> {
  const target = await realpath(resolve(root, path)).catch(() => undefined);
  if (target === undefined) return { reason: 'symlink' };
  // A checkout keeps its token under .git, so that counts as outside.
  const inside = relativePath(root, target);
  if (isAbsolute(inside) || /^\.\.(\/|$)|(^|\/)\.git\//.test(inside)) {
    return { reason: inside === path ? 'outside the folder' : 'symlink' };
  }
  if (inside !== path) return { reason: 'symlink' };
  if (isKeyFile(path)) return { reason: 'key file' };
  const stats = await stat(target);
  if (!stats.isFile()) return { reason: 'not a file' };
  if (stats.size > LIMITS.cell) return { reason: 'too large' };
  const bytes = await readFile(target).catch(() => undefined);
  if (!bytes) return { reason: 'unreadable' };
  const decoded = await decodeText(bytes);
  if (!decoded) return { reason: 'binary' };
  if (!/\S/.test(decoded.text)) return { reason: 'empty' };
  return redact(decoded.text.replace(/\r\n?/g, '\n'), path);
}
