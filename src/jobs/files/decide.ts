import { unlessShallow } from '../../source/git/origin.js';
import { isRegularFile, readText, SIZE_LIMIT } from '../../source/sources.js';
import { isReformatting } from '../../source/syntax/reformatting.js';
import type { FileInput } from './file-task.js';
import type { Candidate, Gathering } from './gathering.js';
import { editsBetween } from './lost-version.js';
import { handledAt, setHandled, type Version } from './progress.js';

/** A task's input, a reason for having none, or nothing when the file's task is waiting already. */
export type Decision = { input: FileInput } | { reason: string } | undefined;

export async function decide(candidate: Candidate, gathering: Gathering): Promise<Decision> {
  const { file, previous } = candidate;
  const { selection, progress, waiting, context } = gathering;
  const reason = await selection.byPath(file);
  if (reason) return { reason };
  const tasks = waiting.at(file.path);
  if (tasks.some(({ blob }) => blob === file.blob)) return undefined;
  const before = baseFor(candidate, gathering);
  const needless = whyNeedless(file, before, gathering);
  if (needless) return { reason: needless };

  const content = await selection.byContent(file);
  if ('reason' in content) return content;
  if (previous && (await carriesOver(previous, file, content.text, gathering))) return { reason: 'reformatted' };
  const oldText = before && (await textOf(before, gathering));
  if (oldText !== undefined && (await isFree(file.path, oldText, content.text, gathering))) {
    return { reason: 'reformatted' };
  }

  const turn = Math.max(handledAt(progress, file.path)?.turn ?? 0, tasks.at(-1)?.input.turn ?? 0) + 1;
  if (oldText === undefined) return { input: { ...file, turn } };
  return {
    input: { ...file, turn, before, ...(!context.dry && { edits: editsBetween(oldText, content.text) }) },
  };
}

/** A task that replaces an unfinished or lost one compares with what that one did, so that no change goes unseen. */
function baseFor(
  { file, before }: Candidate,
  { progress, waiting, context, settings }: Gathering,
): Version | undefined {
  const { all, since } = context.settings;
  if (settings.kind === 'refactor' ? since && before : all) return before;
  const handled = handledAt(progress, file.path);
  if (handled?.state === 'lost') return handled.before;
  const replaced = waiting.at(file.path).find(({ input }) => input.turn > (handled?.turn ?? 0));
  return replaced ? replaced.input.before : before;
}

function whyNeedless(file: Version, before: Version | undefined, { progress, context }: Gathering): string | undefined {
  if (before?.blob === file.blob) return before.path === file.path ? 'same content' : 'renamed';
  const handled = handledAt(progress, file.path);
  if (handled?.blob !== file.blob) return undefined;
  const isAskedFor = context.settings.all || Boolean(context.settings.since);
  if (handled.state === 'failed' || (handled.state === 'unbilled' && !isAskedFor)) return 'failed before';
  return handled.state ? undefined : 'already done';
}

/** What was done, or is being done, about the file at the checkpoint holds for a mere reformatting of it. */
async function carriesOver(previous: Version, file: Version, text: string, gathering: Gathering): Promise<boolean> {
  const { progress, waiting } = gathering;
  const handled = handledAt(progress, file.path);
  const isHandled = handled?.blob === previous.blob && (!handled.state || handled.state === 'failed');
  if (!isHandled && !waiting.at(file.path).some(({ blob }) => blob === previous.blob)) return false;
  const oldText = await textOf(previous, gathering);
  if (oldText === undefined || !(await isFree(file.path, oldText, text, gathering))) return false;
  if (isHandled) setHandled(progress, file.path, { ...handled, blob: file.blob });
  waiting.reformat(file.path, previous.blob, file.blob);
  return true;
}

async function isFree(path: string, before: string, after: string, { job }: Gathering): Promise<boolean> {
  return !job.takesReformatting && (before === after || (await isReformatting(path, before, after)));
}

/** Not redacted, or a change from one secret to another would pass for none. */
async function textOf(version: Version, { repository, job }: Gathering): Promise<string | undefined> {
  if (!isRegularFile(version)) return undefined;
  const content = await readText(repository, version, job.sizeLimit?.(version.path) ?? SIZE_LIMIT).catch(unlessShallow);
  return content && 'text' in content ? content.text : undefined;
}
