import './zod-settings.js';
import { failureOf } from '../basics/errors.js';
import { exitSoon, unlessStuck } from '../basics/exit.js';
import { emptyReport, type Plan, type Report } from '../publish/report.js';
import { actionHost } from './host.js';
import { actionInputs, maskSecrets } from './inputs.js';
import { deliver } from './results.js';
import { readRunner } from './runner.js';

async function perform(): Promise<Plan | Report> {
  maskSecrets(process.env);
  const inputs = actionInputs();
  const host = await actionHost(inputs, readRunner(process.env), process.env);
  if (inputs.mode === 'collect') {
    const { waitMinutes, dryRun } = inputs;
    return (await import('../commands/collect.js')).collect(host, { waitMinutes, dryRun });
  }
  if (inputs.dryRun) return (await import('../commands/plan.js')).plan(host, {});
  return (await import('../commands/submit.js')).submit(host);
}

function failedReport(thrown: unknown): Report {
  const mode = process.env.INPUT_MODE?.trim().toLowerCase() === 'collect' ? 'collect' : 'submit';
  return { ...emptyReport(mode), status: 'failed', error: failureOf(thrown) };
}

void unlessStuck(perform())
  .catch(failedReport)
  .then((result) => deliver(result, process.env))
  .then(exitSoon);
