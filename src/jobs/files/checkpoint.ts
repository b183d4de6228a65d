import { unlessShallow } from '../../source/git/origin.js';
import type { TreeEntry } from '../../source/repository.js';
import type { Difference, Gathering } from './gathering.js';
import { handledAt, handledPaths, type JobProgress, setHandled, type Version } from './progress.js';
import { newSince, snapshotOf } from './snapshot.js';

type Checkpoint = NonNullable<JobProgress['checkpoint']>;

/** From `base` to the commit being submitted. With no `base`, every file is new. */
export async function differencesFrom(
  base: string | undefined,
  { repository, head }: Gathering,
): Promise<Difference[]> {
  if (!base) return (await repository.tree(head)).map((entry) => ({ after: versionOf(entry, head) }));
  const changes = await repository.history.changes(base, head);
  return changes.map(({ before, after }) => ({ before: versionOf(before, base), after: versionOf(after, head) }));
}

/** What has happened since the last submit. Renamed and deleted files are followed in the progress as well. */
export async function catchUp(checkpoint: Checkpoint, gathering: Gathering): Promise<Difference[]> {
  const { repository, progress, waiting } = gathering;
  const differences = (await repository.ensure(checkpoint.commit).catch(unlessShallow))
    ? await differencesFrom(checkpoint.commit, gathering)
    : await afterForcePush(checkpoint, gathering);
  for (const { before, after } of differences) {
    if (!before || before.path === after?.path) continue;
    const handled = handledAt(progress, before.path);
    if (after && handled) setHandled(progress, after.path, handled);
    setHandled(progress, before.path, undefined);
    waiting.move(before.path, after?.path);
  }
  return differences;
}

export async function moveCheckpoint({ repository, progress, head, context }: Gathering): Promise<void> {
  // A dry run saves nothing, so it is spared the listing of the whole tree.
  if (context.dry || progress.checkpoint?.commit === head) return;
  const time = (await repository.history.timeOf(head)) ?? context.clock.now();
  progress.checkpoint = { commit: head, time, blobs: snapshotOf(await repository.tree(head)) };
}

/** The snapshot says which files changed. The newest commit from before the checkpoint's time says roughly how. */
async function afterForcePush(checkpoint: Checkpoint, gathering: Gathering): Promise<Difference[]> {
  const { repository, head } = gathering;
  const tree = await repository.tree(head);
  const base = await repository.history.before(checkpoint.time, head).catch(unlessShallow);
  const changed = await Promise.all(
    newSince(checkpoint.blobs, tree).map(async (entry) => {
      const old = base ? await repository.entry(base, entry.path) : undefined;
      const before = base && old?.blob !== entry.blob ? versionOf(old, base) : undefined;
      return { before, after: versionOf(entry, head) };
    }),
  );
  return [...departures(tree, checkpoint.commit, gathering), ...changed];
}

/** Files that the job knows of and the tree lacks: renamed where a path new to the job has the blob, else deleted. */
function departures(tree: TreeEntry[], commit: string, { progress, waiting, head }: Gathering): Difference[] {
  const known = new Set([...handledPaths(progress), ...waiting.paths()]);
  const present = new Set(tree.map(({ path }) => path));
  const strangers = new Map(tree.filter(({ path }) => !known.has(path)).map((entry) => [entry.blob, entry]));
  return [...known]
    .filter((path) => !present.has(path))
    .map((path) => {
      const blob = waiting.at(path).at(-1)?.blob ?? handledAt(progress, path)?.blob ?? '';
      return { before: { path, blob, mode: '100644', commit }, after: versionOf(strangers.get(blob), head) };
    });
}

function versionOf(entry: TreeEntry | undefined, commit: string): Version | undefined {
  return entry && { ...entry, commit };
}
