import { OffpeakError } from '../../basics/errors.js';
import type { Repository } from '../repository.js';
import { type Git, runGit } from './command.js';
import { isObjectId, openCommits } from './commits.js';
import type { Remote } from './environment.js';
import { openHistory } from './history.js';
import { openObjects } from './objects.js';
import { openOrigin, unlessShallow } from './origin.js';
import { openTrees } from './trees.js';

const GREP = ['grep', '-z', '-n', '-o', '-w', '-F', '-I', '--no-color', '--no-column', '--no-recurse-submodules'];

/** Starts no process until something is read. */
export function openRepository(git: Git, remote: Remote | undefined): Repository {
  const objects = openObjects(git);
  const origin = openOrigin(git, remote !== undefined);
  const commits = openCommits(objects, origin);
  const trees = openTrees(git, objects, commits);
  const history = openHistory(git, commits, origin);
  let checkedOut: Promise<string> | undefined;
  let newest: Promise<string> | undefined;

  function head(): Promise<string> {
    checkedOut ??= commits.local('HEAD').then((commit) => {
      if (commit) return commit.id;
      throw new OffpeakError('no-repository', `${git.root} has no commits. Offpeak reads commits, so make one first.`);
    });
    return checkedOut;
  }

  async function findTip(): Promise<string> {
    const id = remote && (await origin.find([`refs/heads/${remote.branch}`]));
    return id && (await commits.get(id)) ? id : head();
  }

  async function readUpTo(limit: number, blob: string, commit?: string): Promise<Buffer | 'too large' | undefined> {
    if (!isObjectId(blob)) return undefined;
    let object = await objects.read(blob, limit);
    if (!object && commit && (await commits.get(commit))) object = await objects.read(blob, limit);
    return object?.type === 'blob' ? (object.bytes ?? 'too large') : undefined;
  }

  async function read(blob: string, commit?: string): Promise<Buffer | undefined> {
    const bytes = await readUpTo(Number.POSITIVE_INFINITY, blob, commit);
    return bytes === 'too large' ? undefined : bytes;
  }

  return {
    root: git.root,
    ...trees,
    history,
    head,
    read,
    readUpTo,
    tip() {
      newest ??= findTip();
      return newest;
    },
    forgetTip() {
      checkedOut = undefined;
      newest = undefined;
    },
    ensure: async (commit) => (await commits.get(commit)) !== undefined,
    async renames(from, to) {
      const changes = (await history.changes(from, to).catch(unlessShallow)) ?? [];
      return new Map(
        changes.flatMap(({ before, after }) =>
          before && after && before.path !== after.path ? [[before.path, after.path]] : [],
        ),
      );
    },
    async grep(commit, words, limit) {
      const patterns = words.filter((word) => /^[^\n\0]+$/.test(word)).flatMap((word) => ['-e', word]);
      if (patterns.length === 0 || !(await commits.get(commit))) return [];
      const output = await runGit(git, [...GREP, ...patterns, commit, '--'], 65_536 + limit * 1000);
      return parseHits(output, commit).slice(0, limit);
    },
    async show(ref, path) {
      const commit = await history.resolve(ref, await head());
      const entry = commit ? await trees.entry(commit, path) : undefined;
      return entry && read(entry.blob);
    },
    close: () => objects.close(),
  };
}

/** `commit:path\0line\0word\n` for each word found, so a line may come more than once. */
function parseHits(output: string, commit: string): { path: string; line: number }[] {
  const hits = new Map<string, { path: string; line: number }>();
  for (const [, name = '', line] of output.matchAll(/([^\0]+)\0(\d+)\0[^\n]*\n/gy)) {
    hits.set(`${line} ${name}`, { path: name.slice(commit.length + 1), line: Number(line) });
  }
  return [...hits.values()];
}
