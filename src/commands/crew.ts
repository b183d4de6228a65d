import type { JobSettings } from '../config/settings.js';
import type { Task } from '../engine/steps.js';
import type { Job, JobContext, Note } from '../jobs/job.js';
import { loadJob } from '../jobs/registry.js';
import { createModels } from '../providers/catalog.js';
import type { Models } from '../providers/models.js';
import type { ItemName, Report } from '../publish/report.js';
import type { Workspace } from './workspace.js';

/** The jobs that have a part in this run, by name. */
export type Crew = Map<string, Job>;

export function nameOf(crew: Crew, task: Task): ItemName {
  return { job: task.job, path: crew.get(task.job)?.describe(task) ?? task.key };
}

/** Work goes on with the provider and model that its submit was given, unless this run is given its own. */
function asSubmitted({ host, keeper, models }: Workspace, today: JobSettings): [JobSettings, Models] {
  const { settings, env, clock } = host;
  const { provider, model } = keeper.state.memo.submits.find(({ job }) => job === today.name) ?? {};
  const isOverridden = settings.overrides.provider !== undefined || settings.overrides.model !== undefined;
  if (isOverridden || (provider === undefined && model === undefined)) return [today, models];
  const then = createModels({ ...settings, provider: provider ?? settings.provider }, env, clock.now);
  try {
    then.resolve(model ?? today.model);
  } catch {
    // The model has left the settings since.
    return [today, models];
  }
  return [{ ...today, model: model ?? today.model }, then];
}

/**
 * A run that is run again checks out its old commit. It keeps to that, so as to ask what its first attempt paid for,
 * unless a later submit has been made since: then the old commit would move the checkpoint back.
 */
async function commitToSubmit({ host, keeper, sources }: Workspace): Promise<string> {
  const { repository } = await sources();
  const head = await repository.head();
  if (host.rerunSince === undefined) return head;
  const time = (await repository.history.timeOf(head)) ?? 0;
  const isOvertaken = Object.values(keeper.state.records.progress).some(
    ({ checkpoint }) => checkpoint && checkpoint.commit !== head && checkpoint.time >= time,
  );
  return isOvertaken ? repository.tip() : head;
}

function addNote(report: Report, { job, path, kind, reason }: Note, seen: Set<string>): void {
  // An item that is replayed in several rounds may say the same thing in each.
  const key = JSON.stringify([job, path, kind, reason]);
  if (kind !== 'dropped' && seen.has(key)) return;
  seen.add(key);
  if (kind === 'sound') report.sound.push({ job, path });
  else report[kind].push({ job, path, reason });
}

/** Loads the jobs being submitted, those with unfinished items, and the user's own that have anything stored. */
export async function assembleCrew(workspace: Workspace, submitted: string[]): Promise<Crew> {
  const { host, dry, keeper, report, sources } = workspace;
  const { settings, cwd, env, clock } = host;
  const { ledger, records } = keeper.state;
  const seen = new Set<string>();
  let commit: Promise<string> | undefined;
  const context: Omit<JobContext, 'models'> = {
    settings,
    cwd,
    env,
    clock,
    dry,
    records,
    sources,
    commit: () => (commit ??= commitToSubmit(workspace)),
    rerunSince: host.rerunSince,
    note: (note) => addNote(report, note, seen),
    warn: workspace.warn,
  };

  const crew: Crew = new Map();
  const unfinished = [...ledger.items].flatMap(([name, items]) => (items.size > 0 ? [name] : []));
  for (const name of new Set([...submitted, ...unfinished, ...Object.keys(records.sheets)])) {
    const today = settings.jobs.get(name);
    if (today) {
      const [job, models] = submitted.includes(name) ? [today, workspace.models] : asSubmitted(workspace, today);
      crew.set(name, await loadJob(job, { ...context, models }));
    } else if (unfinished.includes(name)) {
      workspace.warn(
        `The job ${name} has unfinished work, but is no longer in the config. Put it back to finish; its answers are kept for 90 days.`,
      );
    }
  }
  return crew;
}

/** Lets each job with nothing unfinished write its output. Returns what went wrong. */
export async function conclude({ keeper, report }: Workspace, crew: Crew): Promise<unknown[]> {
  const errors: unknown[] = [];
  for (const [name, job] of crew) {
    if (keeper.state.ledger.items.get(name)?.size) continue;
    try {
      report.files.push(...((await job.conclude?.()) ?? []));
    } catch (error) {
      errors.push(error);
    }
  }
  return errors;
}
