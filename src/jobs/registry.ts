import type { JobSettings } from '../config/settings.js';
import type { FileJob } from './files/file-job.js';
import type { Job, JobContext } from './job.js';

async function loadFileJob(
  settings: Exclude<JobSettings, { kind: 'own' }>,
  context: JobContext,
): Promise<FileJob<unknown>> {
  switch (settings.kind) {
    case 'review':
    case 'security':
      return (await import('./review/job.js')).reviewJob(settings, context);
    case 'refactor':
      return (await import('./refactor/job.js')).refactorJob(settings, context);
    case 'licenses':
      return (await import('./licenses/job.js')).licensesJob(settings, context);
    case 'docs':
      return (await import('./docs/job.js')).docsJob(settings, context);
    case 'tests':
      return (await import('./tests/job.js')).testsJob(settings, context);
  }
}

/** Loads a job's code only now, so that a run with nothing to do starts quickly. */
export async function loadJob(settings: JobSettings, context: JobContext): Promise<Job> {
  if (settings.kind === 'own') return (await import('./own/job.js')).ownJob(settings, context);
  const [job, { overFiles }] = await Promise.all([loadFileJob(settings, context), import('./files/over-files.js')]);
  return overFiles(job, settings, context);
}
