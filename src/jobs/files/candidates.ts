import { isListed } from '../../findings/finding.js';
import { catchUp, differencesFrom } from './checkpoint.js';
import type { Candidate, Difference, Gathering } from './gathering.js';
import { handledAt } from './progress.js';
import { baseOf } from './since.js';

const FIRST_RUN = '24h';

/** The files that this submit looks at, and whether they cover all that has happened since the checkpoint. */
export async function findCandidates(gathering: Gathering): Promise<{ candidates: Candidate[]; complete: boolean }> {
  const { checkpoint } = gathering.progress;
  const recent = byPath(checkpoint ? await catchUp(checkpoint, gathering) : []);
  const candidates = await requested(recent, gathering);
  for (const [path, candidate] of candidates) candidate.previous = recent.get(path)?.before;
  for (const candidate of await overtaken(candidates, gathering)) candidates.set(candidate.file.path, candidate);

  let complete = true;
  for (const [path, { file, before }] of recent) {
    if (candidates.has(path) || before?.blob === file.blob || isTaken(file, gathering)) continue;
    if (complete && !(await gathering.selection.byPath(file))) complete = false;
  }
  return { candidates: [...candidates.values()], complete };
}

async function requested(recent: Map<string, Candidate>, gathering: Gathering): Promise<Map<string, Candidate>> {
  const { context, settings, repository, head, progress } = gathering;
  const { since, all } = context.settings;
  // A refactoring is judged against a base, so `all` means nothing to it.
  const isRefactor = settings.kind === 'refactor';
  if (all && !isRefactor) return byPath(await differencesFrom(undefined, gathering));
  if (!since && progress.checkpoint) return new Map(recent);

  const base = await baseOf(since || FIRST_RUN, repository.history, head, context.rerunSince ?? context.clock.now());
  const candidates = byPath(await differencesFrom(base, gathering));
  if (isRefactor || !base || !progress.checkpoint) return candidates;
  if (((await repository.history.timeOf(base)) ?? 0) < progress.checkpoint.time) return candidates;
  // A file is handled only once at a blob, so it has to show what happened to it between the checkpoint and the base.
  for (const path of candidates.keys()) {
    const longer = recent.get(path);
    if (longer) candidates.set(path, longer);
  }
  return candidates;
}

/** Files that have changed under a waiting task, and that `since` would pass over. */
async function overtaken(found: Map<string, Candidate>, gathering: Gathering): Promise<Candidate[]> {
  const { waiting, repository, head } = gathering;
  const candidates: Candidate[] = [];
  for (const path of waiting.paths().filter((waitingPath) => !found.has(waitingPath))) {
    const entry = await repository.entry(head, path);
    if (entry && !isTaken(entry, gathering)) candidates.push({ file: { ...entry, commit: head } });
  }
  return candidates;
}

/** Further files in which the job's rules have an open finding, which a change to those rules may end. */
export async function accused(
  found: Candidate[],
  { context, settings, repository, head }: Gathering,
): Promise<Candidate[]> {
  const own = context.records.book.findings.filter((one) => one.job === settings.name && one.certain && isListed(one));
  const paths = new Set(own.map(({ path }) => path));
  for (const { file } of found) paths.delete(file.path);
  const entries = await Promise.all([...paths].map((path) => repository.entry(head, path)));
  return entries.flatMap((entry) => (entry ? [{ file: { ...entry, commit: head } }] : []));
}

function isTaken({ path, blob }: { path: string; blob: string }, { progress, waiting }: Gathering): boolean {
  return handledAt(progress, path)?.blob === blob || waiting.at(path).some((task) => task.blob === blob);
}

function byPath(differences: Difference[]): Map<string, Candidate> {
  return new Map(differences.flatMap(({ before, after }) => (after ? [[after.path, { file: after, before }]] : [])));
}
