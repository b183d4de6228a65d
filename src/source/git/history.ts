import type { Change, History } from '../repository.js';
import { type Git, runGit } from './command.js';
import { type Commits, isObjectId } from './commits.js';
import { MissingHistoryError, type Origin } from './origin.js';

/** Commits fetched at a time while walking back. */
const STRIDE = 100;
/** How far back a shallow checkout is deepened to find an abbreviated id, or to count changes. */
const SEARCH_DEPTH = 1000;
const CHURN_DEPTH = 300;

export function openHistory(git: Git, commits: Commits, origin: Origin): History {
  async function named(name: string, head: string): Promise<string | undefined> {
    if (name === 'HEAD' || name === '@') return head;
    const here = await commits.local(name);
    if (here || !/^[^-\s*?[\\:][^\s*?[\\:]*$/.test(name)) return here?.id;
    const short = name.replace(/^origin\//, '');
    const id = isObjectId(name) ? name : await origin.find([name, `refs/tags/${name}`, `refs/heads/${short}`]);
    if (id) return (await commits.get(id))?.id;
    if (!/^[0-9a-f]{7,}$/i.test(name)) return undefined;
    await origin.deepen(head, SEARCH_DEPTH);
    return (await commits.local(name))?.id;
  }

  return {
    timeOf: async (commit) => (await commits.get(commit))?.time,

    async resolve(ref, head) {
      // Git stops at the edge of a shallow checkout, so steps such as `~2` are taken here.
      const [name = '', ...steps] = ref.split(/(?=[~^])/);
      if (!steps.every((step) => /^[~^]\d{0,5}$/.test(step))) return (await commits.local(ref))?.id;
      let id = await named(name, head);
      for (const step of steps) {
        const number = Number(step.slice(1) || 1);
        const [times, parent] = step.startsWith('~') ? [number, 0] : [Math.min(number, 1), number - 1];
        for (let left = times; id && left > 0; left--) id = (await commits.get(id, left + 1))?.parents[parent];
      }
      return id && (await commits.get(id))?.id;
    },

    async before(time, head) {
      // First parents only: a branch merged today is today's change, however old its commits are.
      for (let id: string | undefined = head, walked = 0; id; walked++) {
        const commit: Awaited<ReturnType<Commits['get']>> = await commits.get(id, Math.max(STRIDE, walked));
        if (!commit) throw new MissingHistoryError(`the history back to ${new Date(time).toISOString()}`);
        if (commit.time < time) return id;
        id = commit.parents[0];
      }
      return undefined;
    },

    async forkPoint(base, head) {
      return (await runGit(git, ['merge-base', base, head])).trim() || base;
    },

    async changes(from, to) {
      if (from === to || !(await commits.get(from)) || !(await commits.get(to))) return [];
      return parseChanges(await runGit(git, ['diff-tree', '-r', '-z', '--raw', '--no-abbrev', '-M', from, to]));
    },

    async churn(head) {
      await origin.deepen(head, CHURN_DEPTH);
      const options = ['-z', '--format=', '--name-only', '--no-renames', '--no-show-signature', `-${CHURN_DEPTH}`];
      const counts = new Map<string, number>();
      for (const path of (await runGit(git, ['log', ...options, head, '--'])).split('\0')) {
        counts.set(path, (counts.get(path) ?? 0) + 1);
      }
      return counts;
    },
  };
}

/** `:mode mode blob blob status\0path\0`, with a second path for a rename. */
function parseChanges(output: string): Change[] {
  const fields = output.split('\0');
  const changes: Change[] = [];
  for (let at = 0; at < fields.length - 1; ) {
    const [oldMode = '', mode = '', oldBlob = '', blob = '', status = ''] = (fields[at++] ?? '').slice(1).split(' ');
    const oldPath = fields[at++] ?? '';
    const path = status.startsWith('R') ? (fields[at++] ?? '') : oldPath;
    changes.push({
      before: status === 'A' ? undefined : { path: oldPath, blob: oldBlob, mode: oldMode },
      after: status === 'D' ? undefined : { path, blob, mode },
    });
  }
  return changes;
}
