import { isUtf8 } from 'node:buffer';
import { digest } from '../../basics/hash.js';
import type { Change } from '../changes.js';
import * as api from './api.js';
import type { PullsPlace } from './place.js';

const TREE_CHUNK = 100;
const MAX_INLINE = 100_000;

export type Branch =
  | { kind: 'absent' }
  /** One commit of Offpeak's, untouched, on `parent`. `contents` is its `contentsOf`. */
  | { kind: 'ours'; head: string; parent: string; contents: string }
  /** A person's commits, all of them merged. */
  | { kind: 'spent'; head: string }
  /** A person's commits that are nowhere else. */
  | { kind: 'theirs'; head: string };

/** The same for the same changes to the same files, whatever else the default branch does. */
export function contentsOf(changes: Change[]): string {
  const files = changes.map(({ proposal, mode, before, after }) => [
    proposal.path,
    mode,
    ...[before, after].map((bytes) => bytes && digest(bytes.toString('latin1'))),
  ]);
  return digest(JSON.stringify(files));
}

/** Tells whose the branch is from the branch alone, so that it needs no state. */
export async function inspect(
  place: PullsPlace,
  name: string,
  latest: api.Pull | undefined,
  tip: string,
): Promise<Branch> {
  const head = await api.branchHead(place, name);
  if (head === undefined) return { kind: 'absent' };
  const { message, tree, parents } = await api.getCommit(place, head);
  const [, text, contents, seal] = /^(.*)\nOffpeak-Changes: (\w+)\nOffpeak-Seal: (\w+)$/s.exec(message.trim()) ?? [];
  const parent = parents.map(({ sha }) => sha).join(' ');
  if (text && contents && seal === sealOf(text, parent, tree.sha)) return { kind: 'ours', head, parent, contents };

  const wasMerged = latest?.isMerged && latest.head === head;
  return { kind: wasMerged || (await api.commitsAhead(place, tip, head)) === 0 ? 'spent' : 'theirs', head };
}

/** An amended or rebased commit keeps its author and message, but no longer matches this. */
function sealOf(text: string, parent: string, tree: string): string {
  return digest([text, parent, tree].join('\0'));
}

/** Makes the branch one commit on `tip`, and returns that. Nothing when somebody has pushed since `inspect`. */
export async function rebuild(
  place: PullsPlace,
  { name, branch, tip, title }: { name: string; branch: Branch; tip: string; title: string },
  changes: Change[],
): Promise<string | undefined> {
  let tree = (await api.getCommit(place, tip)).tree.sha;
  for (let start = 0; start < changes.length; start += TREE_CHUNK) {
    const entries: api.NewEntry[] = [];
    for (const change of changes.slice(start, start + TREE_CHUNK)) entries.push(await entryOf(place, change));
    tree = await api.createTree(place, tree, entries);
  }
  const text = `${title}\n`;
  const message = `${text}\nOffpeak-Changes: ${contentsOf(changes)}\nOffpeak-Seal: ${sealOf(text, tip, tree)}`;
  const commit = await api.createCommit(place, { message, tree, parents: [tip] });

  try {
    if (branch.kind === 'absent') await api.createBranch(place, name, commit);
    else if (!(await api.moveBranch(place, name, branch.head, commit))) return undefined;
  } catch (error) {
    // The write may have taken effect although its reply was lost.
    if ((await api.branchHead(place, name)) !== commit) throw error;
  }
  return commit;
}

/** Writes are a second apart, so plain text goes inside the tree's call rather than in one of its own. */
async function entryOf(place: PullsPlace, { proposal: { path }, mode, after }: Change): Promise<api.NewEntry> {
  const content = after.length <= MAX_INLINE && isUtf8(after) ? after.toString() : '';
  if (content && !content.includes('\0') && !/[\r\ufeff]/.test(content)) return { path, mode, type: 'blob', content };
  return { path, mode, type: 'blob', sha: await api.createBlob(place, after) };
}
