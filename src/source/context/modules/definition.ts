import type { Sources } from '../../repository.js';
import { recentValues } from '../../syntax/recent.js';

export interface Member {
  name: string;
  line: number;
  signature: string;
}

/** Something that another file of the repository declares. */
export interface Definition extends Member {
  path: string;
  /** The methods of a class. */
  members: Member[];
}

/** A local name for what another module exports. `imported` is `*` for the module itself. */
export interface Binding {
  local: string;
  imported: string;
  from: string;
}

/** Where look-ups read. */
export interface Snapshot {
  sources: Sources;
  commit: string;
}

/** Modules visited in search of one name, through index files and re-exports. */
export const MAX_HOPS = 200;
const REMEMBERED_CHARACTERS = 16_000_000;

/** Reads files through `skim`, remembering the recent ones by blob. */
export function skimmer<Skim>(skim: (text: string) => Skim): (at: Snapshot, path: string) => Promise<Skim | undefined> {
  const remembered = recentValues<Skim>(REMEMBERED_CHARACTERS);
  return async ({ sources, commit }, path) => {
    const entry = await sources.repository.entry(commit, path);
    if (!entry) return undefined;
    const key = `${entry.blob} ${path}`;
    const known = remembered.get(key);
    if (known) return known;
    const file = await sources.load(commit, entry);
    return file && remembered.ensure(key, file.text.length, () => skim(file.text));
  };
}

/** The first of the paths that is a file. */
export async function firstFile({ sources, commit }: Snapshot, paths: string[]): Promise<string | undefined> {
  for (const path of paths) {
    const isInside = !path.startsWith('../') && !path.startsWith('/');
    if (isInside && (await sources.repository.entry(commit, path))?.mode.startsWith('100')) return path;
  }
  return undefined;
}

/** What follows `owner.` in the code. */
export function membersUsed(code: string, owner: string): string[] {
  const escaped = owner.replace(/[$.]/g, '\\$&');
  const uses = code.matchAll(new RegExp(`(?<![\\w$])${escaped}\\??\\.([\\w$]+)`, 'g'));
  return [...new Set(Array.from(uses, ([, member = '']) => member))];
}
