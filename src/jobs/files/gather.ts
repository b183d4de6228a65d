import pLimit from 'p-limit';
import type { JobSettings } from '../../config/settings.js';
import type { Task } from '../../engine/steps.js';
import type { Gathered, JobContext } from '../job.js';
import { backlogOf } from './backlog.js';
import { accused, findCandidates } from './candidates.js';
import { moveCheckpoint } from './checkpoint.js';
import { decide } from './decide.js';
import type { FileJob } from './file-job.js';
import { type FileInput, taskOf } from './file-task.js';
import type { Gathering } from './gathering.js';
import { forgetIfQuestionChanged, progressOf } from './progress.js';
import { selectionOf } from './selection.js';
import { trackWaiting } from './waiting.js';

const FILES_AT_ONCE = 64;
const NOTHING_INCLUDED =
  '`include` matches no file of the repository, so the changes wait for the next submit. Globs start at its root, and are given one at a time.';

export async function gatherFiles(
  job: FileJob<unknown>,
  settings: JobSettings,
  context: JobContext,
  unfinished: Task[],
): Promise<Gathered> {
  const { repository } = await context.sources();
  const head = await context.commit();
  // A copy, so that a failure half way leaves no checkpoint ahead of its tasks.
  const stored = progressOf(context.records.progress, settings.name);
  const progress = { ...stored, files: { ...stored.files } };
  const isNewQuestion = forgetIfQuestionChanged(progress, settings);
  const selection = await selectionOf(job, settings, repository, head);
  const waiting = trackWaiting(unfinished, progress);
  const gathering: Gathering = { job, settings, context, repository, head, progress, selection, waiting };

  const { candidates, complete } = await findCandidates(gathering);
  if (isNewQuestion && settings.kind === 'licenses') candidates.push(...(await accused(candidates, gathering)));
  const decisions = await pLimit(FILES_AT_ONCE).map(candidates, (candidate) => decide(candidate, gathering));
  const inputs: FileInput[] = [];
  for (const [index, { file }] of candidates.entries()) {
    const decision = decisions[index];
    if (decision && 'input' in decision) inputs.push(decision.input);
    else if (decision) context.note({ job: settings.name, path: file.path, kind: 'skipped', reason: decision.reason });
  }
  const obsolete = await obsoleteKeys(gathering);

  progress.coverage = undefined;
  const hasBacklog = 'backlog' in settings && settings.backlog && settings.kind !== 'refactor';
  const backlog = hasBacklog ? await backlogOf(gathering, new Set(inputs.map(({ path }) => path))) : [];
  const isMistyped = inputs.length === 0 && candidates.length > 0 && (await includesNothing(gathering));
  if (isMistyped) context.warn(NOTHING_INCLUDED);
  // Otherwise `since` or `include` has left out changes, which the next submit without it must still find.
  if (complete && !isMistyped) await moveCheckpoint(gathering);
  context.records.progress[settings.name] = progress;

  const toTask = (input: FileInput): Task => taskOf(settings.name, input);
  return { tasks: inputs.map(toTask), optional: backlog.map(toTask), obsolete };
}

async function includesNothing({ settings, selection, repository, head }: Gathering): Promise<boolean> {
  return settings.include.length > 0 && !(await repository.tree(head)).some(({ path }) => selection.includes(path));
}

/** Tasks whose file has since been deleted, changed, or put out of the job's reach. */
async function obsoleteKeys({ waiting, repository, head, selection }: Gathering): Promise<string[]> {
  const keys: string[] = [];
  for (const path of waiting.paths()) {
    const entry = await repository.entry(head, path);
    if (!entry) waiting.move(path, undefined);
    const wanted = entry && !(await selection.byPath(entry)) ? entry.blob : undefined;
    for (const { key, blob } of waiting.at(path)) if (blob !== wanted) keys.push(key);
  }
  return [...keys, ...waiting.deleted()];
}
