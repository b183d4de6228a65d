import { constants, existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, realpath, stat, symlink } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import pLimit from 'p-limit';
import { digest } from '../../basics/hash.js';
import type { TreeEntry } from '../../source/repository.js';

/** What an install or a build leaves behind. Other untracked files, such as `.env`, stay out of the copy. */
const INSTALLED = /^(?:node_modules|\.yarn|\.pnp\..+|\.?venv|vendor|dist|build|lib|out|generated|.+\.egg-info)$/;

/** Holds copies of the packages that symlinks reach outside the repository. */
export const LINKED = '.offpeak-linked';

/** The installed dependencies, build output and submodules of the work tree at `root`, as paths from there. */
export async function findDependencies(root: string, tree: TreeEntry[]): Promise<string[]> {
  const folders = new Set(['.']);
  for (const { path } of tree) {
    for (let folder = posix.dirname(path); !folders.has(folder); folder = posix.dirname(folder)) folders.add(folder);
  }
  const files = new Set(tree.map(({ path }) => path));
  const found = tree.filter(({ mode }) => mode === '160000').map(({ path }) => path);
  for (const folder of folders) {
    const names = await readdir(join(root, folder)).catch(() => []);
    const installed = names.filter((name) => INSTALLED.test(name) || basename(folder) === '.yarn');
    const paths = installed.map((name) => posix.join(folder, name));
    found.push(...paths.filter((path) => !files.has(path) && !folders.has(path)));
  }
  return found.filter((path) => existsSync(join(root, path)));
}

/**
 * Copies `paths` from one root to another. Every link to a package ends up relative and inside the copy, which then
 * works when it is mounted in a container, and through which a test cannot change the original.
 */
export async function copyDependencies(paths: string[], from: string, to: string): Promise<void> {
  const limit = pLimit(16);
  /** Real folders, and where their copies are. The first that holds a path counts. */
  const copies = new Map([[await realpath(from), to]]);

  function copyOf(path: string): string | undefined {
    const [original, copy] = [...copies].find(([folder]) => holds(folder, path)) ?? [];
    return original && copy && join(copy, relative(original, path));
  }

  async function copyFolder(source: string, target: string): Promise<void> {
    await mkdir(target, { recursive: true });
    const entries = (await readdir(source, { withFileTypes: true })).filter(({ name }) => name !== '.git');
    await Promise.all(
      entries.map(async (entry) => {
        const [inner, innerTarget] = [join(source, entry.name), join(target, entry.name)];
        if (entry.isDirectory()) await copyFolder(inner, innerTarget);
        if (entry.isSymbolicLink()) await copyLink(inner, innerTarget);
        if (entry.isFile()) await limit(() => copyFile(inner, innerTarget, constants.COPYFILE_FICLONE));
      }),
    );
  }

  async function copyLink(source: string, target: string): Promise<void> {
    const real = await realpath(source).catch(() => undefined);
    if (real === undefined) return;
    const outside = copyOf(real) === undefined ? packagesAround(real) : undefined;
    if (outside !== undefined && !holds(outside, from)) {
      const copy = join(to, LINKED, 'node_modules', digest(outside, 8), basename(outside));
      copies.set(outside, copy);
      if (!existsSync(copy)) await copyFolder(outside, copy);
    }
    // What has no copy is a program of the system, such as a virtual environment's Python.
    const copy = copyOf(real);
    await symlink(copy === undefined ? real : relative(dirname(target), copy) || '.', target);
  }

  for (const path of paths) {
    const [real, target] = [await realpath(join(from, path)), join(to, path)];
    if (holds(real, from)) continue;
    if (copyOf(real) === undefined) copies.set(real, target);
    await mkdir(dirname(target), { recursive: true });
    await ((await stat(real)).isDirectory() ? copyFolder(real, target) : copyFile(real, target));
  }
}

function holds(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A linked package needs its neighbours too, so this is the whole `node_modules` where it is in one. */
function packagesAround(path: string): string | undefined {
  const parts = path.split(sep);
  const outermost = parts.indexOf('node_modules');
  if (outermost >= 0) return parts.slice(0, outermost + 1).join(sep);
  return existsSync(join(path, 'package.json')) ? path : undefined;
}
