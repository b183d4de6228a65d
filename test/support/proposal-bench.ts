// A repository in which the docs or the tests job runs night after night, through the real engine.
import { onTestFinished } from 'vitest';
import { systemClock } from '../../src/basics/time.js';
import { emptyLedger } from '../../src/engine/ledger.js';
import { docsJob } from '../../src/jobs/docs/job.js';
import type { FileJob } from '../../src/jobs/files/file-job.js';
import { overFiles } from '../../src/jobs/files/over-files.js';
import type { JobContext } from '../../src/jobs/job.js';
import { recordsSchema } from '../../src/jobs/records.js';
import { testsJob } from '../../src/jobs/tests/job.js';
import { changesAt } from '../../src/publish/changes.js';
import { openSources } from '../../src/source/open.js';
import { createRepository, type FileContent } from './git.js';
import { benchModel, runJob, type Seen } from './job-bench.js';
import { settingsFrom } from './settings.js';

export const pathOf = ({ user }: Seen) => /^File: (.*)/m.exec(String(user))?.[1] ?? '';

/** `old` was committed before the first night's work begins. */
export function proposalBench(name: 'docs' | 'tests', config: object = {}, old: Record<string, FileContent> = {}) {
  const repo = createRepository();
  repo.commit(old, { hoursAgo: 72 });
  const ledger = emptyLedger();

  async function sources() {
    const opened = await openSources({ cwd: repo.root, env: process.env });
    onTestFinished(() => opened.repository.close());
    return opened;
  }

  const bench = {
    repo,
    sources,
    env: { ...process.env },
    records: recordsSchema.parse({}),
    /** The last night's, as `kind path: reason`. */
    notes: [] as string[],
    /** Commits the files, then runs a submit and its collects. */
    async night(files: Record<string, FileContent>, answer: (request: Seen) => unknown, changes = {}) {
      repo.commit(files);
      bench.records = recordsSchema.parse(JSON.parse(JSON.stringify(bench.records)));
      bench.notes = [];
      const settings = settingsFrom({ jobs: { [name]: { ...config, ...changes } } });
      const opened = await sources();
      const context: JobContext = {
        settings,
        cwd: repo.root,
        env: bench.env,
        clock: systemClock,
        dry: false,
        records: bench.records,
        models: { resolve: benchModel, resolveRaw: (_, id) => benchModel(id) },
        sources: async () => opened,
        commit: () => opened.repository.head(),
        note: ({ kind, path, reason }) => void bench.notes.push(`${kind} ${path}: ${reason}`),
        warn() {},
      };
      const own = settings.jobs.get(name);
      if (own?.kind !== 'docs' && own?.kind !== 'tests') throw new Error(`No job ${name}`);
      const job: FileJob<unknown> = own.kind === 'docs' ? docsJob(own, context) : testsJob(own, context);
      const result = await runJob(overFiles(job, own, context), answer, { ledger });
      bench.notes.sort();
      return result;
    },
    /** What is proposed for the newest commit, by path. */
    async changes() {
      const { repository } = await sources();
      const changes = await changesAt(bench.records.proposals.open, repository, await repository.head());
      return Object.fromEntries(changes.map((change) => [change.proposal.path, change]));
    },
  };
  return bench;
}
