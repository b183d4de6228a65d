import type { JobSettings } from '../../config/settings.js';
import type { FailureReason, Outcome, Task } from '../../engine/steps.js';
import type { Job, JobContext } from '../job.js';
import type { FileJob } from './file-job.js';
import { inputOf } from './file-task.js';
import { gatherFiles } from './gather.js';
import { loadChange } from './load-change.js';
import { type Handled, handledAt, isDone, type JobProgress, progressOf, setHandled } from './progress.js';

type Result<Value> = { value: Value } | 'lost';

const BILLED: FailureReason[] = ['refused', 'cut-off', 'malformed'];

/** Runs a built-in job on the files that have changed since its last submit, each version once. */
export function overFiles<Value>(job: FileJob<Value>, settings: JobSettings, context: JobContext): Job<Result<Value>> {
  return {
    ...(job.concurrency !== undefined && { concurrency: job.concurrency }),
    gather: (unfinished) => gatherFiles(job, settings, context, unfinished),
    describe: (task) => inputOf(task).path,
    async run(task, steps) {
      const input = inputOf(task);
      const change = await loadChange(input, await context.sources(), job.sizeLimit?.(input.path));
      return change ? { value: await job.run(change, steps) } : 'lost';
    },
    settle(task, outcome) {
      if (outcome.value && outcome.value !== 'lost') job.settle(outcome.value.value);
      record(progressOf(context.records.progress, settings.name), task, stateOf(outcome));
    },
  };
}

function stateOf({ value, failure }: Outcome<Result<unknown>>): Handled['state'] {
  if (value === 'lost') return 'lost';
  if (!failure) return undefined;
  return BILLED.includes(failure.reason) ? 'failed' : 'unbilled';
}

function record(progress: JobProgress, task: Task, state: Handled['state']): void {
  const input = inputOf(task);
  const place = Object.hasOwn(progress.moved, task.key) ? progress.moved[task.key] : input;
  delete progress.moved[task.key];
  if (!place) return;
  const earlier = handledAt(progress, place.path);
  if (earlier && earlier.turn > input.turn) return;

  const { turn, before } = input;
  const handled = { blob: place.blob, turn, ...(state && { state }), ...(state === 'lost' && before && { before }) };
  setHandled(progress, place.path, handled);
  const { coverage } = progress;
  const gained = Number(isDone(handled)) - Number(isDone(earlier));
  if (coverage) coverage.reviewed = Math.max(0, Math.min(coverage.total, coverage.reviewed + gained));
}
