import { clip, oneLine } from '../../basics/plain-text.js';
import type { OwnJobSettings } from '../../config/settings.js';
import type { Outcome, Task } from '../../engine/steps.js';
import type { Gathered, Job, JobContext } from '../job.js';
import { warnOfDrift } from './drift.js';
import { checkOutput, outputPath, writeOutputs } from './output.js';
import { replacing } from './replacing.js';
import { findSheet, hashIn, openSheet, pruneSheet, type Sheet } from './sheets.js';
import type { RowResult, Setup, Work } from './work.js';

/** How long a module's own I/O may take beside an `ask` for the next question to join the same round. */
const QUIET_MILLISECONDS = 25;
/** Rows of a module that sit out that wait together. */
const MODULE_ROWS_AT_ONCE = 1000;

/** One of the user's own jobs. It reads its input only when there is something to do. */
export function ownJob(settings: OwnJobSettings, context: JobContext): Job<RowResult> {
  const { name } = settings;
  const { sheets } = context.records;
  const setup = (): Setup => ({ settings, context, sheet: openSheet(sheets, name), output: outputPath(settings) });
  let loading: Promise<Work> | undefined;
  let loaded: Work | undefined;
  let isSubmitted = false;
  function load(): Promise<Work> {
    loading ??= import('./load-work.js').then(async ({ loadWork }) => {
      loaded = await loadWork(setup());
      return loaded;
    });
    return loading;
  }

  return {
    ...((settings.module || settings.definition) && {
      quietMilliseconds: QUIET_MILLISECONDS,
      concurrency: MODULE_ROWS_AT_ONCE,
    }),
    async gather(unfinished) {
      await checkOutput(setup());
      isSubmitted = true;
      return gather(await load(), setup(), unfinished);
    },
    run: async (task, steps) => (loaded ?? (await load())).run(task, steps),
    settle: (task, outcome) => settle(openSheet(sheets, name), loaded, task.key, outcome),
    describe: (task) => loaded?.nameOf(task) ?? `${settings.table ?? settings.requests ?? name} #${hashIn(task.key)}`,
    keeps: () => Object.values(findSheet(sheets, name)?.requests ?? {}).flat(),
    async conclude() {
      const sheet = findSheet(sheets, name);
      if (context.dry || !sheet?.due) return [];
      const work = await load();
      const files = await replacing(setup(), work.size, () => writeOutputs(work.outputs(), setup()));
      if (!isSubmitted) warnOfDrift(work, setup());
      sheet.due = false;
      return files;
    },
  };
}

function gather(work: Work, { settings, context, sheet }: Setup, unfinished: Task[]): Gathered {
  const { limit } = context.settings;
  const units = work.take(limit);
  // A trial beside a larger run that is under way must not cut that run's output short.
  const isBeside = unfinished.length > 0 && limit !== undefined && (sheet.limit ?? Number.POSITIVE_INFINITY) > limit;
  if (work.reuses === 'both' && !(isBeside && sheet.recipe === work.recipe)) {
    sheet.groups = units.map(({ hash, group = '' }) => ({ hash, name: group }));
  }
  Object.assign(sheet, { recipe: work.recipe, limit: isBeside ? sheet.limit : limit, size: work.size, due: true });
  pruneSheet(sheet, work.has, context.clock.now());

  const doubtful = doubtfulIn(sheet, work);
  const tasks: Task[] = [];
  for (const { hash, input } of units) {
    // Joining gives one flat string, where a sum would keep both halves for each of a million keys.
    const key = [work.recipe, hash].join('');
    if (work.reuses !== 'requests' && key in sheet.answers) {
      if (!doubtful?.has(key)) continue;
      delete sheet.answers[key];
      delete sheet.disturbed[key];
    }
    tasks.push(input === undefined ? { job: settings.name, key } : { job: settings.name, key, input });
  }
  const keys = unfinished.map(({ key }) => key);
  const obsolete = keys.filter((key) => !key.startsWith(work.recipe) || !work.has(hashIn(key)));
  return { tasks, obsolete, answered: units.length - tasks.length };
}

/**
 * Keys whose answers may be to another question than the key stands for. They are replayed on the requests that are
 * kept, which costs only what was asked differently.
 */
function doubtfulIn(sheet: Sheet, { reuses }: Work): Set<string> | undefined {
  const keys = Object.keys(reuses === 'answer' ? sheet.requests : sheet.disturbed);
  return keys.length > 0 ? new Set(keys) : undefined;
}

function settle(sheet: Sheet, work: Work | undefined, key: string, outcome: Outcome<RowResult>): void {
  const { value, failure, requests } = outcome;
  const answer = value?.answer;
  const error = value?.error ?? (failure && clip(oneLine(`${failure.reason}: ${failure.message}`), 500));
  delete sheet.answers[key];
  delete sheet.errors[key];
  if (answer !== undefined) sheet.answers[key] = answer;
  else if (error !== undefined) sheet.errors[key] = error;

  // After a change of prompt the answer may be to either prompt, and only its request's id can tell.
  const standsIn = answer !== undefined && work?.reuses === 'answer' && key.startsWith(work.recipe);
  const earlier = answer === undefined ? (sheet.requests[key] ?? []) : [];
  const kept = standsIn ? [] : [...new Set([...earlier, ...requests])];
  if (kept.length > 0) sheet.requests[key] = kept;
  else delete sheet.requests[key];
  sheet.due = true;
}
