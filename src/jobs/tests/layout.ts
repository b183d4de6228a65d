import { posix } from 'node:path';
import { digest } from '../../basics/hash.js';
import { familyOf, type Package } from './framework.js';

export const TEST_FOLDERS = ['test', 'tests', 'spec', '__tests__'];
export const SOURCE_FOLDERS = ['src', 'lib'];

const MARKER = /[._-](?:test|spec)$|^test_/;
const NOT_UNIT_TESTS = /(?:^|[/.])(?:e2e|cypress|playwright|integration|_*fixtures_*|testdata|node_modules)[/.]/;
/** Go reads these at the end of a name as a build constraint. */
const GO_PLATFORM =
  /(?:_(?:linux|darwin|windows|\w{3,4}bsd|android|ios|js|wasip1|solaris|aix|plan9))?(?:_(?:amd64|arm64|arm|386|wasm|riscv64|s390x|ppc64le))?$/;

type Where = Pick<Package, 'family' | 'folder'>;

export interface Layout {
  /** Tests of this very file. */
  own: string[];
  /** The nearest test, which shows the convention. */
  example?: string;
  folder: string;
  /** The new file's name; `tag` sets it apart when the plain name is taken. */
  name(tag?: string): string;
}

export function isUnitTest(path: string, { family, folder }: Where): boolean {
  const inside = posix.relative(`/${folder}`, `/${path}`);
  if (familyOf(path) !== family || NOT_UNIT_TESTS.test(inside)) return false;
  return MARKER.test(posix.parse(path).name) || (family === 'js' && TEST_FOLDERS.includes(inside.split('/')[0] ?? ''));
}

/** Where a new test of `source` goes, by the example of the package's `tests`. */
export function layoutOf(source: string, where: Where, tests: string[], { hasTwin = false } = {}): Layout {
  const { name: stem, ext, dir } = posix.parse(source);
  const subject = subjectFolders(source, where);
  const isOwn = (test: string): boolean => {
    const [name, folders] = [posix.parse(test).name.replace(MARKER, ''), subjectFolders(test, where)];
    const plain = name.replace(/[._](?:more\d*|[0-9a-f]{6})$/, '');
    if (where.family === 'python' && plain === [...subject.slice(1), stem].join('_')) return true;
    return plain === stem && folders.every((part) => subject.includes(part));
  };
  const score = (test: string): number => {
    const folders = subjectFolders(test, where);
    const shared = folders.filter((part) => subject.includes(part)).length;
    return (isOwn(test) ? 1000 : 0) + (MARKER.test(posix.parse(test).name) ? 100 : 0) + 3 * shared - folders.length;
  };
  const ranked = tests.map((test) => ({ test, score: score(test) })).sort((a, b) => b.score - a.score);
  const example = ranked[0]?.test;
  const known = { own: ranked.map(({ test }) => test).filter(isOwn), example };
  const marker = MARKER.exec(posix.parse(example ?? '').name)?.[0];

  if (where.family === 'go') {
    return { ...known, folder: dir, name: (tag) => `${tag ? stem.replace(GO_PLATFORM, `_${tag}$&`) : stem}_test.go` };
  }
  const { folder, prefix } = folderFor(source, where, example, hasTwin);
  if (where.family === 'js') {
    const ending = `${marker && marker !== 'test_' ? marker : '.test'}${ext}`;
    return { ...known, folder, name: (tag) => `${stem}${tag ? `.${tag}` : ''}${ending}` };
  }
  const name = (tag?: string): string => {
    const words = [...prefix, stem === '__init__' ? 'init' : stem, ...(tag ? [tag] : [])]
      .join('_')
      .replace(/[^\p{L}\d]/gu, '_');
    return marker === '_test' ? `${words}_test.py` : `test_${words}.py`;
  };
  return { ...known, folder, name };
}

/** The paths to try for a new test, best first. The last is for this source alone. */
export function pathsIn(layout: Layout, source: string): string[] {
  const tags = [undefined, 'more', ...Array.from({ length: 48 }, (_, index) => `more${index + 2}`), digest(source, 6)];
  return tags.map((tag) => posix.join(layout.folder, layout.name(tag)));
}

export function foldersWithin(path: string, { folder }: Where): string[] {
  return posix.relative(`/${folder}`, `/${path}`).split('/').slice(0, -1);
}

/** The folders that say what a file is about, and not whether it is a source or a test. */
function subjectFolders(path: string, where: Where): string[] {
  return foldersWithin(path, where).filter((part) => ![...TEST_FOLDERS, ...SOURCE_FOLDERS, 'unit'].includes(part));
}

/** `prefix` holds the source's folders where Python tests all lie in one. */
function folderFor(
  source: string,
  where: Where,
  example: string | undefined,
  hasTwin: boolean,
): { folder: string; prefix: string[] } {
  const isPython = where.family === 'python';
  const own = foldersWithin(source, where);
  const usual = isPython ? ['tests'] : [];
  const theirs = example === undefined ? usual : foldersWithin(example, where);
  const at = theirs.findIndex((part) => TEST_FOLDERS.includes(part));
  const below = (parts: string[]): string => [where.folder, ...parts].filter(Boolean).join('/');
  if (at !== 0) return { folder: below([...own, ...theirs.slice(at, at + 1)]), prefix: [] };

  const root = theirs.slice(0, theirs[1] === 'unit' ? 2 : 1);
  const mirrored = [...own];
  const isDropped = (): boolean => !hasTwin && mirrored[0] !== theirs[root.length];
  if (SOURCE_FOLDERS.includes(mirrored[0] ?? '') && isDropped()) mirrored.shift();
  // Python's tests usually leave out the name of the top package too.
  if (isPython && isDropped()) mirrored.shift();
  const isFlat = isPython && theirs.length === root.length;
  return isFlat ? { folder: below(root), prefix: mirrored } : { folder: below([...root, ...mirrored]), prefix: [] };
}
