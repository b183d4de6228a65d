import { resolve } from 'node:path';
import { matcherOf } from '../../source/globs.js';
import { findFiles } from '../../tables/find-files.js';
import { badInput } from '../../tables/table.js';
import { missingInput } from '../../tables/text-file.js';
import type { JobContext } from '../job.js';
import { allOutputs, outputPath } from './output.js';
import { badJob, type Setup } from './work.js';

/** The files that a job's `table` or `requests` names, as far as its `include` and `exclude` take them. */
export async function inputFiles(
  pattern: string,
  { settings, context }: Pick<Setup, 'settings' | 'context'>,
): Promise<string[]> {
  const paths = await findFiles(context.cwd, [pattern], allOutputs(context.settings));
  if (paths.length === 0) throw missing(pattern, context);
  const lists = await Promise.all(settings.include.map(matcherOf));
  const isExcluded = await matcherOf(settings.exclude);
  const chosen = paths.filter((path) => lists.every((matches) => matches(path)) && !isExcluded(path));
  if (chosen.length === 0) throw badJob(settings, `its "include" and "exclude" leave no file of ${pattern}.`);
  return chosen;
}

function missing(pattern: string, { cwd, settings }: JobContext): Error {
  const writer = [...settings.jobs.values()].find(
    (job) => job.kind === 'own' && resolve(cwd, outputPath(job)) === resolve(cwd, pattern),
  );
  if (!writer) return missingInput(pattern, cwd);
  const advice = `Jobs do not wait for each other: run that one first, with "jobs" set to ${writer.name}. Any answers so far are kept.`;
  return badInput(pattern, undefined, `job "${writer.name}" has not written this file in ${cwd} yet. ${advice}`);
}
