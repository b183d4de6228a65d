import { messageOf } from '../basics/errors.js';
import { count } from '../basics/plain-text.js';
import { WEEK } from '../basics/time.js';
import type { Engine } from '../engine/engine.js';
import type { Round } from '../engine/round.js';
import { emptyReport, type Report } from '../publish/report.js';
import { checkModels, checkRound, checkSetUp } from './approval.js';
import { assembleCrew, type Crew, conclude } from './crew.js';
import { gatherWork } from './gathering.js';
import type { Host } from './host.js';
import { prune } from './housekeeping.js';
import { perform } from './perform.js';
import { reportStanding } from './standing.js';
import { engineFor } from './wiring.js';
import { fail, type Workspace } from './workspace.js';

/** Gathers the chosen jobs' work and sends its first round. It reads no batch and publishes nothing. */
export function submit(host: Host): Promise<Report> {
  return perform(host, { mode: 'submit', dry: false }, async (workspace) => {
    const { report, keeper } = workspace;
    const { crew, engine } = await sendWork(workspace);
    engine.close();
    for (const error of [...engine.errors, ...(await conclude(workspace, crew))]) fail(workspace, error);
    prune(keeper.state, host.settings, crew, host.clock.now());
    warnOfUncollected(workspace);
    reportStanding(workspace, crew);
    report.status = report.requests > 0 ? 'submitted' : 'idle';
  });
}

/** Submits that go on without a collect would pay every night for answers that nobody reads. */
function warnOfUncollected({ host, keeper, warn }: Workspace): void {
  const old = keeper.state.ledger.shipments.batches.filter(({ createdAt }) => host.clock.now() > createdAt + WEEK);
  if (old.length === 0) return;
  warn(
    `No collect has read ${count(old.length, 'batch', 'batches')} from over a week ago, and providers drop results after about 30 days. Check that a collect runs, with the same state-name.`,
  );
}

/** Work that is refused leaves the state as it was, so that no checkpoint moves past it. */
export async function sendWork(workspace: Workspace): Promise<{ crew: Crew; engine: Engine }> {
  const { host, keeper, report, site } = workspace;
  let isApproved = false;
  try {
    checkSetUp(workspace);
    // What people have closed need not be asked about again; but GitHub being down is no reason to lose a night.
    await site?.observe(keeper.state.records, keeper.state.posted).catch((error) => workspace.warn(messageOf(error)));
    const crew = await assembleCrew(workspace, host.settings.chosen);
    await gatherWork(workspace, crew);
    const engine: Engine = engineFor(workspace, crew, async (round: Round) => {
      if (isApproved) return;
      const badModel = engine.errors.find(({ code }) => code === 'unknown-price' || code === 'unusable-model');
      if (badModel) throw badModel;
      checkRound(workspace, crew, round);
      await checkModels(workspace, round);
      isApproved = true;
    });
    await engine.advance();
    return { crew, engine };
  } catch (error) {
    if (!isApproved) {
      await keeper.revert();
      Object.assign(report, { ...emptyReport(report.mode), warnings: report.warnings, sample: report.sample });
    }
    reportStanding(workspace, new Map());
    throw error;
  }
}
