import type { Sources } from '../repository.js';
import { type Recent, recentValues } from '../syntax/recent.js';

const MAX_LOOKUPS = 20_000;

type Lookup<Value> = (sources: Sources, commit: string, key: string) => Promise<Value>;

/** Remembers recent answers of a look-up in a commit, which never change, for as long as the repository is open. */
export function oncePerCommit<Value>(find: Lookup<Value>): Lookup<Value> {
  const memories = new WeakMap<Sources, Recent<Promise<Value>>>();
  return (sources, commit, key) => {
    const remembered = memories.get(sources) ?? recentValues<Promise<Value>>(MAX_LOOKUPS);
    memories.set(sources, remembered);
    return remembered.ensure(`${commit} ${key}`, 1, () => find(sources, commit, key));
  };
}

/** The folders that hold a path, nearest first. The last is the root, `''`. */
export function foldersAbove(path: string): string[] {
  const names = path.split('/').filter((name) => name !== '');
  return names.map((_, index) => names.slice(0, names.length - 1 - index).join('/'));
}
