import type { Report } from '../publish/report.js';
import { assembleCrew } from './crew.js';
import type { Host } from './host.js';
import { perform } from './perform.js';
import { reportStanding } from './standing.js';

/** What is in flight and what waits, from the state alone: no key, no network, no lock. */
export function status(host: Host): Promise<Report> {
  return perform(host, { mode: 'status', dry: true }, async (workspace) => {
    const { keeper, report } = workspace;
    reportStanding(workspace, await assembleCrew(workspace, []));
    const unfinished = [...keeper.state.ledger.items.values()].flatMap((items) => [...items.values()]);
    const isPending = report.inFlight.length > 0 || unfinished.some(({ needs }) => needs === undefined);
    report.status = isPending ? 'pending' : 'idle';
  });
}
