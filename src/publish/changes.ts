import { isWritable, type Proposal, type Proposals, proposedBytes } from '../jobs/proposal.js';
import type { Repository, Sources } from '../source/repository.js';

/** A proposal as it applies to one commit. */
export interface Change {
  proposal: Proposal;
  mode: Proposal['mode'];
  /** Absent for a new file. */
  before?: Buffer;
  after: Buffer;
  /** The file that a test is for is no longer the version that the test was written for. */
  sourceChanged: boolean;
}

/** The proposals that still apply to `commit` and would change something, by path. */
export async function changesAt(proposals: Proposal[], repository: Repository, commit: string): Promise<Change[]> {
  const changes: Change[] = [];
  for (const proposal of proposals.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const change = await changeAt(proposal, repository, commit);
    if (change) changes.push(change);
  }
  return changes;
}

/** Forgets the proposals that `HEAD` has taken up or overtaken. */
export async function dropOutdated(proposals: Proposals, { repository }: Sources): Promise<void> {
  if (proposals.open.length === 0) return;
  const changes = await changesAt(proposals.open, repository, await repository.head());
  proposals.open = changes.map(({ proposal }) => proposal);
}

async function changeAt(proposal: Proposal, repository: Repository, commit: string): Promise<Change | undefined> {
  const { path, source, sourceBlob } = proposal;
  if (!isWritable(path) || !(await hasRoom(path, repository, commit))) return undefined;
  const entry = await repository.entry(commit, path);
  if (!proposal.overwrite && entry?.blob !== proposal.base) return undefined;
  const mode = entry?.mode ?? proposal.mode;
  if (mode !== '100644' && mode !== '100755') return undefined;

  const tested = source === undefined ? undefined : await repository.entry(commit, source);
  if (source !== undefined && !tested) return undefined;
  const before = entry && (await repository.read(entry.blob, commit));
  if (entry && !before) return undefined;
  const after = proposedBytes(proposal, before);
  if (before?.equals(after)) return undefined;
  return { proposal, mode, before, after, sourceChanged: sourceBlob !== undefined && tested?.blob !== sourceBlob };
}

/** False when the path is a folder, or leads through a file, a symlink or a submodule. */
async function hasRoom(path: string, repository: Repository, commit: string): Promise<boolean> {
  for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
    if (await repository.entry(commit, path.slice(0, end))) return false;
  }
  return (await repository.folder(commit, path)).length === 0;
}
