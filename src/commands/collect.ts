import { OffpeakError } from '../basics/errors.js';
import { count } from '../basics/plain-text.js';
import { MINUTE } from '../basics/time.js';
import type { Engine } from '../engine/engine.js';
import type { Report } from '../publish/report.js';
import { checkStateKey, tooDear } from './approval.js';
import { assembleCrew, type Crew, conclude } from './crew.js';
import type { CollectOptions, Host } from './host.js';
import { prune } from './housekeeping.js';
import { perform } from './perform.js';
import { checkTip, publishTo, writeLocally } from './publishing.js';
import { reportStanding } from './standing.js';
import { workUntil } from './waiting.js';
import { engineFor } from './wiring.js';
import { attempt, fail, type Workspace } from './workspace.js';

/** Reads the batches that have ended, sends follow-up rounds and retries, and publishes. */
export function collect(host: Host, options: CollectOptions = {}): Promise<Report> {
  return perform(host, { mode: 'collect', dry: options.dryRun ?? false }, async (workspace) => {
    const crew = await assembleCrew(workspace, []);
    // The repository may have turned public since the submit. The answers stay at the provider meanwhile.
    checkStateKey(workspace, [...crew.keys()]);
    const engine = engineFor(workspace, crew, async (round) => {
      const problem = tooDear(workspace, crew, round);
      if (problem) workspace.warn(problem);
    });
    await collectWork(workspace, crew, engine, options);
  });
}

export async function collectWork(
  workspace: Workspace,
  crew: Crew,
  engine: Engine,
  options: CollectOptions,
): Promise<void> {
  const { host, keeper, report, site, dry } = workspace;
  const { clock, settings } = host;
  const { records, posted } = keeper.state;
  const wait = (options.waitMinutes ?? 0) * MINUTE;

  // First, so that no second round is bought for a finding that somebody has dismissed.
  const isObserved = await attempt(workspace, async () => site?.observe(records, posted));
  await attempt(workspace, () => (dry ? preview(workspace, engine) : workUntil(workspace, engine, clock.now() + wait)));
  engine.close();
  for (const error of [...engine.errors, ...(await conclude(workspace, crew))]) fail(workspace, error);
  // A script that runs it takes success to mean that the work is done.
  if (report.mode === 'run' && !report.error && isShortOfCredit(workspace, engine)) {
    const accounts = [...engine.outOfCredit].map(workspace.models.nameOf).join(' and ');
    const message = `The work is unfinished, since ${accounts} is out of credit. Add credit, and run it again.`;
    fail(workspace, new OffpeakError('out-of-credit', message));
  }
  if (!dry && !engine.isPending && (report.mode === 'run' || report.finished > 0)) warnOfUnwritten(workspace);
  const hasOutput = report.files.length > 0;

  const isChecked = await attempt(workspace, () => checkTip(workspace));
  prune(keeper.state, settings, crew, clock.now());
  // Nothing is posted or deleted until what was read is safe.
  const isSaved = !keeper.isStuck && (await attempt(workspace, keeper.save));
  if (!dry) await attempt(workspace, () => writeLocally(workspace, options));
  reportStanding(workspace, crew);
  if (site && isObserved && isChecked && isSaved) {
    await attempt(workspace, () => publishTo(site, workspace, engine.outOfCredit));
    reportStanding(workspace, crew);
  }
  if (isSaved && !dry) await engine.cleanUp();

  const hasFinished = hasOutput || report.finished + report.issues.length + report.pullRequests.length > 0;
  if (dry) report.status = 'planned';
  else if (engine.isPending || isShortOfCredit(workspace, engine)) report.status = 'pending';
  else report.status = hasFinished ? 'done' : 'idle';
}

/** Such work waits for a retry, though not for one that this run could make. */
function isShortOfCredit({ keeper }: Workspace, engine: Engine): boolean {
  return engine.outOfCredit.size > 0 && [...keeper.state.ledger.items.values()].some(({ size }) => size > 0);
}

/** A job of the user's own writes nothing until its last row has ended. */
function warnOfUnwritten({ host, keeper, warn }: Workspace): void {
  for (const [name, items] of keeper.state.ledger.items) {
    if (host.settings.jobs.get(name)?.kind !== 'own') continue;
    const waiting = [...items.values()].filter(({ needs, cancelled }) => needs !== undefined && !cancelled).length;
    if (waiting === 0) continue;
    warn(
      `The job ${name} has not written its output: the budget ran out with ${count(waiting, 'item')} to go. The answers so far are kept. Run or submit again to go on under a new budget, with a higher max-cost to get further.`,
    );
  }
}

async function preview(workspace: Workspace, engine: Engine): Promise<void> {
  for (const trouble of await engine.receive()) fail(workspace, trouble);
  await engine.play();
}
