import { resolve } from 'node:path';
import type { Plan, Report } from '../publish/report.js';
import { collectOptions, type LocalSetup, localHost } from './host.js';

export type Mode = Report['mode'];

/** Throws when no plan can be made. */
export async function planLocally(setup: LocalSetup): Promise<Plan> {
  const [host, { plan }] = await Promise.all([localHost(setup), import('../commands/plan.js')]);
  return plan(host, { out: setup.inputs.out && resolve(setup.cwd, setup.inputs.out) });
}

/** Throws when the set-up is wrong. Any later failure is in the report. */
export async function performLocally(mode: Mode, setup: LocalSetup): Promise<Report> {
  const host = await localHost(setup);
  switch (mode) {
    case 'submit':
      return (await import('../commands/submit.js')).submit(host);
    case 'collect':
      return (await import('../commands/collect.js')).collect(host, collectOptions(setup));
    case 'run':
      return (await import('../commands/run.js')).run(host, collectOptions(setup));
    case 'status':
      return (await import('../commands/status.js')).status(host);
    case 'cancel':
      return (await import('../commands/cancel.js')).cancel(host);
  }
}
