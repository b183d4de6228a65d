import { type Failure, OffpeakError } from '../basics/errors.js';
import type { Plan, Report } from '../publish/report.js';
import type { CollectOptions, CommonOptions, PlanOptions, RunOptions, SubmitOptions } from './options.js';
import { type Mode, performLocally, planLocally } from './perform.js';
import { setupFrom } from './setup.js';

/** A command that started and then failed. What it did until then is saved, and is in `report`. */
export class CommandError extends OffpeakError {
  readonly report: Report;

  constructor(error: Failure, report: Report) {
    super(error.code, error.message);
    this.report = report;
  }
}

async function perform(mode: Mode, options: unknown): Promise<Report> {
  const report = await performLocally(mode, setupFrom(options, mode));
  if (report.error) throw new CommandError(report.error, report);
  return report;
}

/** Says what `submit` would send and what that would cost. It needs no key or network, and saves no state. */
export async function plan(options: PlanOptions = {}): Promise<Plan> {
  return planLocally(setupFrom(options, 'plan'));
}

/** Sends the work that has no answer yet, as far as the budget goes, and returns without waiting. */
export function submit(options: SubmitOptions = {}): Promise<Report> {
  return perform('submit', options);
}

/** Reads ended batches, and sends follow-up rounds and retries. Call it again while `status` is `pending`. */
export function collect(options: CollectOptions = {}): Promise<Report> {
  return perform('collect', options);
}

/** Submits, then collects until all is done. A program that is stopped and run again pays nothing twice. */
export function run(options: RunOptions = {}): Promise<Report> {
  return perform('run', options);
}

/** Lists what is in flight. */
export function status(options: CommonOptions = {}): Promise<Report> {
  return perform('status', options);
}

/** Cancels what is in flight. */
export function cancel(options: CommonOptions = {}): Promise<Report> {
  return perform('cancel', options);
}
