import { type Intake, takeOn } from '../engine/intake.js';
import { itemsOf } from '../engine/ledger.js';
import type { Crew } from './crew.js';
import { noteSubmit } from './housekeeping.js';
import { noteSkipped } from './overview.js';
import type { Workspace } from './workspace.js';

/** Asks each chosen job for its work, and puts it in the ledger under a new budget. */
export async function gatherWork({ host, keeper, report }: Workspace, crew: Crew): Promise<void> {
  const { settings, clock } = host;
  const { ledger, memo } = keeper.state;
  const intake: Intake = { jobs: settings.chosen, tasks: [], optional: [], obsolete: [], anyAnswered: false };
  for (const [name, job] of crew) {
    if (!settings.chosen.includes(name)) continue;
    // Cancelled work is not under way, so the job may ask for it again.
    const unfinished = [...itemsOf(ledger, name).values()].filter(({ cancelled }) => !cancelled);
    const { tasks, optional = [], obsolete = [], answered = 0 } = await job.gather(unfinished);
    intake.tasks = intake.tasks.concat(tasks);
    intake.optional = intake.optional.concat(optional);
    intake.obsolete = intake.obsolete.concat(obsolete.map((key) => ({ job: name, key })));
    intake.anyAnswered ||= answered > 0;
  }
  report.jobs = [...settings.chosen];
  takeOn(ledger, intake, settings.maxCost);
  noteSubmit(keeper.state, settings, clock.now());
  noteSkipped(memo, report.skipped, intake.tasks.length > 0, clock.now());
}
