import type { Report } from '../publish/report.js';
import { assembleCrew } from './crew.js';
import type { Host } from './host.js';
import { perform } from './perform.js';
import { reportStanding } from './standing.js';
import { engineFor } from './wiring.js';
import { fail } from './workspace.js';

/** Cancels what is in flight and drops what waits. The next collect still reads whatever was answered in time. */
export function cancel(host: Host): Promise<Report> {
  return perform(host, { mode: 'cancel', dry: false }, async (workspace) => {
    const { report } = workspace;
    const crew = await assembleCrew(workspace, []);
    const engine = engineFor(workspace, crew, async () => {});
    await engine.cancel();
    await engine.play();
    for (const error of engine.errors) fail(workspace, error);
    reportStanding(workspace, crew);
    if (engine.isPending) report.status = 'pending';
    else report.status = report.finished > 0 ? 'done' : 'idle';
  });
}
