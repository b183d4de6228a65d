import { rounded } from '../engine/money.js';
import { deliverNotices } from '../publish/notify/deliver.js';
import { type Outbox, queueNotices } from '../publish/notify/outbox.js';
import { emptyReport, type Report } from '../publish/report.js';
import type { Host } from './host.js';
import { allowForRerun } from './reruns.js';
import { attempt, fail, openWorkspace, type Workspace, warn } from './workspace.js';

const NO_STATE =
  'Nothing has been submitted from here. Use the same folder, state-dir and state-name as the submit; the sandbox has a state of its own.';

async function notify(host: Host, report: Report, outbox: Outbox): Promise<void> {
  const { settings, env, clock, origin } = host;
  queueNotices(outbox, settings.notify, report, origin, clock.now());
  for (const message of await deliverNotices(outbox, settings.notify, env, clock)) {
    // A receiver that is set up wrongly may be the very reason that the run failed.
    if (!report.error || !message.includes(report.error.message)) warn(host, report, message);
  }
}

function finalise(report: Report): Report {
  if (report.error) report.status = 'failed';
  return Object.assign(report, { cost: rounded(report.cost), saving: rounded(report.saving) });
}

/** What every command but `plan` does around its own work. It never throws: a failure ends up in the report. */
export async function perform(
  host: Host,
  { mode, dry }: { mode: Report['mode']; dry: boolean },
  work: (workspace: Workspace) => Promise<void>,
): Promise<Report> {
  const report = emptyReport(mode);
  const notifies = !dry && mode !== 'cancel';
  let workspace: Workspace;
  try {
    workspace = await openWorkspace(host, report, dry);
  } catch (error) {
    fail({ host, report }, error);
    if (notifies) await notify(host, finalise(report), { waiting: [] });
    return finalise(report);
  }

  const { keeper } = workspace;
  await attempt(workspace, async () => {
    await allowForRerun(workspace);
    // In a workflow, a collect before the first submit is only the schedule.
    if (keeper.savedAt === undefined && !host.logged && mode !== 'submit' && mode !== 'run') workspace.warn(NO_STATE);
    await work(workspace);
  });
  if (notifies) await attempt(workspace, () => notify(host, finalise(report), keeper.state.outbox));
  if (!keeper.isStuck) await attempt(workspace, keeper.save);
  await workspace.close();
  return finalise(report);
}
