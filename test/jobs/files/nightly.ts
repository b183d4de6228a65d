// Runs a job that makes findings, night after night, on a real repository and through the real engine.
import { systemClock } from '../../../src/basics/time.js';
import { emptyLedger } from '../../../src/engine/ledger.js';
import { isListed } from '../../../src/findings/finding.js';
import type { FileJob } from '../../../src/jobs/files/file-job.js';
import { overFiles } from '../../../src/jobs/files/over-files.js';
import type { JobContext } from '../../../src/jobs/job.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { openSources } from '../../../src/source/open.js';
import { createRepository } from '../../support/git.js';
import { benchModel, runJob, type Seen } from '../../support/job-bench.js';
import { settingsFrom } from '../../support/settings.js';

export function nightly(name: string, build: (settings: never, context: JobContext) => FileJob<unknown>, job = {}) {
  const [repo, records, ledger] = [createRepository(), recordsSchema.parse({}), emptyLedger()];

  /** `claims` answers the first round. The second confirms everything. */
  async function night(claims: (request: Seen) => object[] = () => []) {
    const sources = await openSources({ cwd: repo.root, env: process.env });
    const settings = settingsFrom({ jobs: { [name]: job } });
    const context = {
      settings,
      records,
      clock: systemClock,
      models: { resolve: () => benchModel() },
      sources: async () => sources,
      commit: () => sources.repository.head(),
      note() {},
    } as JobContext;
    const own = settings.jobs.get(name);
    const answer = (request: Seen) =>
      'findings' in request.schema.properties ? { findings: claims(request) } : { verdict: 'confirmed', reason: 'So.' };
    try {
      const { requests, failed, errors } = await runJob(overFiles(build(own, context), own, context), answer, {
        ledger,
      });
      if (failed.length + errors.length > 0) throw errors[0] ?? new Error(failed[0].message);
      const findings = records.book.findings.filter(isListed);
      return { requests, findings: findings.toSorted((a, b) => a.path.localeCompare(b.path) || a.line - b.line) };
    } finally {
      await sources.repository.close();
    }
  }
  return { repo, records, night };
}
