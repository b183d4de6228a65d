import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { digest } from '../../src/basics/hash.js';
import { edited, moduleText, pathOf } from './modules.js';

export const CHANGED = 50;
const CACHE = join(tmpdir(), 'offpeak-bench-repositories');

export function git(cwd: string, ...args: string[]): void {
  execFileSync('git', args, { cwd, env: { PATH: process.env.PATH } });
}

function* history(files: number): Generator<string> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const commit = (branch: string, day: number): string =>
    `commit refs/heads/${branch}\ncommitter dev <dev@example.com> ${1_700_000_000 + day * 86_400} +0000\n${data(branch)}`;
  const file = (index: number, text: string): string => `M 100644 inline ${pathOf(index)}\n${data(text)}`;

  yield commit('empty', 0);
  yield `${commit('yesterday', 1)}from refs/heads/empty\n`;
  for (let index = 0; index < files; index++) yield file(index, moduleText(index, files));
  yield `${commit('main', 2)}from refs/heads/yesterday\n`;
  for (let index = 0; index < files; index += files / CHANGED) yield file(index, edited(moduleText(index, files)));
}

/** A clone with the branches `empty`, `yesterday` (every file) and `main` (50 edited). It is kept for later runs. */
export async function repositoryOf(files: number): Promise<string> {
  const root = join(CACHE, `${files}-${digest(edited(moduleText(0, files)), 8)}`);
  if (existsSync(root)) return root;
  console.error(`Making a repository of ${files} files in ${root}`);
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${root}-`);
  git(draft, 'init', '-q', '-b', 'main');
  const importer = spawn('git', ['fast-import', '--quiet'], { cwd: draft, stdio: ['pipe', 'inherit', 'inherit'] });
  await Promise.all([pipeline(history(files), importer.stdin), once(importer, 'close')]);
  git(draft, 'reset', '-q', '--hard', 'main');
  // The Action asks its remote for the branch's tip.
  git(draft, 'remote', 'add', 'origin', '.');
  renameSync(draft, root);
  return root;
}
