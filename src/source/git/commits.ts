import { SECOND } from '../../basics/time.js';
import type { Objects } from './objects.js';
import type { Origin } from './origin.js';

interface Commit {
  id: string;
  tree: string;
  /** As the commit itself names them, whether or not a shallow checkout has them. */
  parents: string[];
  /** When it was committed. */
  time: number;
}

export interface Commits {
  /** By any name that resolves here. */
  local(name: string): Promise<Commit | undefined>;
  /** By id. If it is missing it is fetched, with `depth` commits of history. Nothing when it is gone for good. */
  get(id: string, depth?: number): Promise<Commit | undefined>;
}

/** Ids come from stored state too, and must never reach git as an option or a ref. */
export function isObjectId(text: string): boolean {
  return /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/.test(text);
}

export function openCommits(objects: Objects, origin: Origin): Commits {
  const known = new Map<string, Promise<Commit | undefined>>();

  async function local(name: string): Promise<Commit | undefined> {
    const object = await objects.read(`${name}^{commit}`);
    if (!object?.bytes) return undefined;
    const header = object.bytes.toString('latin1').split('\n\n', 1).join('').split('\n');
    const field = (key: string): string[] =>
      header.filter((line) => line.startsWith(`${key} `)).map((line) => line.slice(key.length + 1));
    const seconds = Number(field('committer')[0]?.split(' ').at(-2)) || 0;
    return { id: object.id, tree: field('tree').join(''), parents: field('parent'), time: seconds * SECOND };
  }

  async function find(id: string, depth: number): Promise<Commit | undefined> {
    if (!isObjectId(id)) return undefined;
    return (await local(id)) ?? ((await origin.fetch(id, depth)) ? local(id) : undefined);
  }

  return {
    local,
    get(id, depth = 1) {
      // A failure is remembered too, or each of a thousand items would wait for the same unreachable server.
      const commit = known.get(id) ?? find(id, depth);
      known.set(id, commit);
      return commit;
    },
  };
}
