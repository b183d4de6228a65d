import { mkdir, mkdtemp, realpath, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import pLimit from 'p-limit';
import type { Repository, TreeEntry } from '../../source/repository.js';
import { copyDependencies, findDependencies, LINKED } from './dependencies.js';

export interface Scratch {
  /** The commit's files and the installed dependencies, with no `.git`. */
  root: string;
  /** An empty folder beside it. */
  home: string;
}

export type WithScratch = <T>(
  repository: Repository,
  commit: string,
  use: (scratch: Scratch) => Promise<T>,
) => Promise<T>;

/**
 * Lends out scratch copies one at a time, so that tests cannot fight over ports or cores. Each has the commit's files
 * afresh. Dependencies are slow to copy, so they move on to the next copy while there is one waiting.
 */
export function scratchCopies(): WithScratch {
  const queue = pLimit(1);
  let previous: string | undefined;

  return (repository, commit, use) =>
    queue(async () => {
      const folder = await realpath(await mkdtemp(join(tmpdir(), 'offpeak-tests-')));
      const scratch = { root: join(folder, 'work'), home: join(folder, 'home') };
      const donor = previous;
      previous = undefined;
      try {
        await Promise.all([mkdir(scratch.root), mkdir(scratch.home)]);
        await fill(scratch.root, repository, commit, donor && join(donor, 'work'));
        const result = await use(scratch);
        if (queue.pendingCount > 0) previous = folder;
        return result;
      } finally {
        await Promise.all([donor && remove(donor), previous === undefined && remove(folder)]);
      }
    });
}

async function fill(root: string, repository: Repository, commit: string, donor: string | undefined): Promise<void> {
  const tree = (await repository.tree(commit)).filter(({ path }) => !/(?:^|\/)(?:\.\.|\.git)(?:\/|$)/i.test(path));
  const links = tree.filter(({ mode }) => mode === '120000');
  const files = tree.filter(({ mode }) => mode.startsWith('100'));
  await pLimit(16).map(files, (entry) => checkOut(entry, root, repository, commit));

  const move = (path: string): Promise<boolean> =>
    donor === undefined
      ? Promise.resolve(false)
      : rename(join(donor, path), join(root, path)).then(
          () => true,
          () => false,
        );
  const missing: string[] = [];
  await move(LINKED);
  for (const path of await findDependencies(repository.root, tree)) if (!(await move(path))) missing.push(path);
  await copyDependencies(missing, repository.root, root);
  // Last, so that nothing is written through one.
  for (const link of links) await checkOut(link, root, repository, commit);
}

async function checkOut(entry: TreeEntry, root: string, repository: Repository, commit: string): Promise<void> {
  const bytes = await repository.read(entry.blob, commit);
  if (!bytes) return;
  const target = join(root, entry.path);
  await mkdir(dirname(target), { recursive: true });
  if (entry.mode === '120000') await symlink(bytes, target);
  else await writeFile(target, bytes, { mode: entry.mode === '100755' ? 0o755 : 0o644 });
}

/** A container may leave files that belong to root. That is no reason to fail. */
async function remove(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 2 }).catch(() => undefined);
}
