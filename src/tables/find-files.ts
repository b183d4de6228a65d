import { existsSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { badInput } from './table.js';

/**
 * The files that paths or globs name, in a steady order, with links among them. A glob goes through no linked folder,
 * and never takes what is in `except`.
 */
export async function findFiles(cwd: string, patterns: string[], except: string[]): Promise<string[]> {
  const { default: glob } = await import('fast-glob');
  // "tickets (1).csv" is a name, though it reads as a pattern.
  const isName = (pattern: string): boolean => existsSync(resolve(cwd, pattern));
  const folder = patterns.filter(isName).find((name) => statSync(resolve(cwd, name)).isDirectory());
  if (folder !== undefined) {
    const inside = `${folder.replace(/\/+$/, '')}/**`;
    throw badInput(folder, undefined, `this is a folder. To take the files in it, write "${inside}".`);
  }
  const ignore = [
    '**/.git/**',
    ...(patterns.some((each) => each.includes('node_modules')) ? [] : ['**/node_modules/**']),
  ];
  const entries = await glob(
    patterns.filter((pattern) => !isName(pattern)),
    { cwd, ignore, followSymbolicLinks: false, onlyFiles: false, objectMode: true },
  );
  const excepted = new Set(except.map((path) => resolve(cwd, path)));
  const matched = entries
    .filter(({ dirent, path }) => !dirent.isDirectory() && !excepted.has(resolve(cwd, path)))
    .map(({ path }) => path);
  const paths = [...patterns.filter(isName), ...matched].map((path) => relativePath(cwd, path));
  return [...new Set(paths)].sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** With forward slashes on any system. */
export function relativePath(cwd: string, path: string): string {
  return relative(cwd, resolve(cwd, path)).split(sep).join('/');
}
