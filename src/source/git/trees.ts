import type { Repository, TreeEntry } from '../repository.js';
import { type Git, runGit } from './command.js';
import type { Commits } from './commits.js';
import type { Objects } from './objects.js';

type Listing = Map<string, { mode: string; id: string }>;

const FOLDER = '40000';

/** Looks paths up in tree objects, so that no path is ever read by git as a pattern or an option. */
export function openTrees(git: Git, objects: Objects, commits: Commits): Pick<Repository, 'entry' | 'folder' | 'tree'> {
  const byId = new Map<string, Promise<Listing>>();
  const byPath = new Map<string, Promise<Listing | undefined>>();
  let lastTree: { commit: string; entries: Promise<TreeEntry[]> } | undefined;

  async function find(commit: string, path: string): Promise<Listing | undefined> {
    const id = path === '' ? (await commits.get(commit))?.tree : await folderId(commit, path);
    if (!id) return undefined;
    const listing = byId.get(id) ?? objects.read(id).then((tree) => parseTree(tree?.bytes, id.length / 2));
    byId.set(id, listing);
    return listing;
  }

  function list(commit: string, path: string): Promise<Listing | undefined> {
    const key = `${commit}:${path}`;
    const listing = byPath.get(key) ?? find(commit, path);
    byPath.set(key, listing);
    return listing;
  }

  async function lookUp(commit: string, path: string): Promise<{ mode: string; id: string } | undefined> {
    const slash = path.lastIndexOf('/');
    return (await list(commit, path.slice(0, Math.max(slash, 0))))?.get(path.slice(slash + 1));
  }

  async function folderId(commit: string, path: string): Promise<string | undefined> {
    const found = await lookUp(commit, path);
    return found?.mode === FOLDER ? found.id : undefined;
  }

  async function listAll(commit: string): Promise<TreeEntry[]> {
    if (!(await commits.get(commit))) return [];
    const lines = (await runGit(git, ['ls-tree', '-r', '-z', '--full-tree', commit])).split('\0');
    return lines.slice(0, -1).map(parseLine);
  }

  return {
    async entry(commit, path) {
      const found = await lookUp(commit, path);
      return found && found.mode !== FOLDER ? { path, blob: found.id, mode: found.mode } : undefined;
    },
    async folder(commit, path) {
      return [...((await list(commit, path)) ?? [])]
        .filter(([, { mode }]) => mode !== FOLDER)
        .map(([name, { mode, id }]) => ({ path: path ? `${path}/${name}` : name, blob: id, mode }));
    },
    async tree(commit) {
      // Every job of a submit asks for the same one.
      if (lastTree?.commit !== commit) lastTree = { commit, entries: listAll(commit) };
      return [...(await lastTree.entries)];
    },
  };
}

/** `mode type id\tpath`. */
function parseLine(line: string): TreeEntry {
  const tab = line.indexOf('\t');
  return { path: line.slice(tab + 1), blob: line.slice(line.indexOf(' ', 7) + 1, tab), mode: line.slice(0, 6) };
}

/** `mode name\0` and the id's bytes, for each entry. */
function parseTree(bytes: Buffer | undefined, idLength: number): Listing {
  const listing: Listing = new Map();
  for (let at = 0; bytes && at < bytes.length; ) {
    const space = bytes.indexOf(32, at);
    const end = bytes.indexOf(0, space);
    if (space < 0 || end < 0) break;
    // Early versions of git, and some importers, wrote these two modes differently.
    const mode = bytes.toString('latin1', at, space).replace(/^0/, '').replace('100664', '100644');
    at = end + 1 + idLength;
    listing.set(bytes.toString('utf8', space + 1, end), { mode, id: bytes.toString('hex', end + 1, at) });
  }
  return listing;
}
