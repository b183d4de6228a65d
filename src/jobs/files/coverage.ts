import type { Records } from '../records.js';

/** For each job with `backlog`: how many of the files that it would take have been reviewed. Reads no repository. */
export function coverageOf({
  progress,
}: Pick<Records, 'progress'>): { job: string; reviewed: number; total: number }[] {
  return Object.entries(progress).flatMap(([job, { coverage }]) => (coverage ? [{ job, ...coverage }] : []));
}
