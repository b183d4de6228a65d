import { posix } from 'node:path';
import { foldersAbove, oncePerCommit } from '../../source/context/lookup.js';
import type { Repository, SourceFile, Sources } from '../../source/repository.js';
import { isWritable, type Proposal } from '../proposal.js';
import { MANIFESTS, type Package } from './framework.js';
import { foldersWithin, isUnitTest, type Layout, layoutOf, pathsIn, SOURCE_FOLDERS, TEST_FOLDERS } from './layout.js';

export interface Placement extends Pick<Layout, 'own' | 'example'> {
  path: string;
  /** In the same folder, for when another source's test takes `path` first. */
  spare: string;
}

/** Chooses a path that no file has, in the repository or among the `open` proposals for other sources. */
export async function placementOf(
  sources: Sources,
  file: SourceFile,
  where: Package,
  open: Proposal[],
): Promise<Placement | undefined> {
  const { repository } = sources;
  const nearby = await nearbyTests(repository, file, where);
  const tests = nearby.length > 0 || where.family === 'go' ? nearby : await allTests(sources, file.commit, where);
  const layout = layoutOf(file.path, where, tests, { hasTwin: await hasTwin(repository, file, where) });
  for (const folder of foldersAbove(posix.join(layout.folder, layout.name())).filter(Boolean)) {
    if (await repository.entry(file.commit, folder)) return undefined;
  }
  const others = [
    ...(await repository.folder(file.commit, layout.folder)),
    ...open.filter(({ source }) => source !== file.path),
  ];
  // Many file systems ignore letter case.
  const taken = new Set(others.map(({ path }) => path.toLowerCase()));
  const free = pathsIn(layout, file.path).filter((path) => isWritable(path) && !taken.has(path.toLowerCase()));
  const [path, spare] = [free[0], free.at(-1)];
  return path && spare ? { path, spare, own: layout.own, example: layout.example } : undefined;
}

/** Looks only where conventions put tests, which is cheap in a repository of any size. */
async function nearbyTests(repository: Repository, file: SourceFile, where: Package): Promise<string[]> {
  const parts = foldersWithin(file.path, where);
  const levels = (path: string[]): string[] => foldersAbove([...path, 'file'].join('/'));
  const beside = levels(parts).flatMap((level) => ['', ...TEST_FOLDERS].map((name) => posix.join(level, name)));
  const roots = TEST_FOLDERS.flatMap((name) => [name, `${name}/unit`]);
  const mirrors = [0, 1, 2].flatMap((dropped) => levels(parts.slice(dropped)));
  const mirrored = roots.flatMap((root) => mirrors.map((level) => posix.join(root, level)));
  const folders = where.family === 'go' ? [parts.join('/')] : [...beside, ...mirrored];

  const paths: string[] = [];
  for (const folder of new Set(folders.map((inside) => posix.join('/', where.folder, inside).slice(1)))) {
    paths.push(...(await repository.folder(file.commit, folder)).map(({ path }) => path));
  }
  return paths.filter((path) => isUnitTest(path, where));
}

const allFiles = oncePerCommit(async ({ repository }, commit) =>
  (await repository.tree(commit)).map(({ path }) => path),
);

/** Every test of the package, but not those of packages inside it. */
async function allTests(sources: Sources, commit: string, where: Package): Promise<string[]> {
  const prefix = where.folder && `${where.folder}/`;
  const paths = (await allFiles(sources, commit, '')).filter((path) => path.startsWith(prefix));
  const manifests = paths.filter((path) => MANIFESTS[where.family].includes(posix.basename(path)));
  const packages = new Set([where.folder, ...manifests.map((path) => foldersAbove(path)[0])]);
  const isOurs = (path: string): boolean => foldersAbove(path).find((folder) => packages.has(folder)) === where.folder;
  return paths.filter((path) => isUnitTest(path, where) && isOurs(path));
}

/** Whether `src/a.js`, `lib/a.js` and `a.js` would want the same test. */
async function hasTwin(repository: Repository, { path, commit }: SourceFile, where: Package): Promise<boolean> {
  const parts = foldersWithin(path, where);
  const rest = parts.slice(SOURCE_FOLDERS.includes(parts[0] ?? '') ? 1 : 0);
  for (const top of ['', ...SOURCE_FOLDERS]) {
    const twin = posix.join(where.folder, top, ...rest, posix.basename(path));
    if (twin !== path && (await repository.entry(commit, twin))) return true;
  }
  return false;
}
