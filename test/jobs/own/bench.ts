// A folder with one of the user's own jobs, run night after night through the real engine.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { onTestFinished } from 'vitest';
import { systemClock } from '../../../src/basics/time.js';
import { emptyLedger } from '../../../src/engine/ledger.js';
import type { Note } from '../../../src/jobs/job.js';
import { ownJob } from '../../../src/jobs/own/job.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { restoreAnswer } from '../../../src/providers/schema/restore.js';
import { openSources } from '../../../src/source/open.js';
import { type FileContent, scratchFolder, writeFiles } from '../../support/git.js';
import { benchModel, runJob, type Seen } from '../../support/job-bench.js';
import { settingsFrom } from '../../support/settings.js';

export function ownBench(config: object, files: Record<string, FileContent> = {}, cwd = scratchFolder()) {
  writeFiles(cwd, files);
  const ledger = emptyLedger();
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  const bench = {
    cwd,
    now: 0,
    records: recordsSchema.parse({}),
    warnings: [] as string[],
    notes: [] as Note[],
    write: (more: Record<string, FileContent>) => writeFiles(cwd, more),
    read,
    rows: (path: string) => (parse(read(path)) as string[][]).map((row) => row.join('|')),
    lines: (path: string) =>
      read(path)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    /** A new job object, as each run makes one. */
    job(changes = {}, inputs = {}) {
      const settings = settingsFrom({ jobs: { work: { ...config, ...changes } } }, inputs);
      const own = settings.jobs.get('work');
      if (own?.kind !== 'own') throw new Error('not an own job');
      return ownJob(own, {
        settings,
        cwd,
        env: {},
        clock: { ...systemClock, now: () => bench.now },
        dry: false,
        records: bench.records,
        models: {
          resolve: (id) => ({ ...benchModel(id), restore: restoreAnswer }),
          resolveRaw: (_, id) => benchModel(id),
        },
        async sources() {
          const sources = await openSources({ cwd, env: process.env });
          onTestFinished(() => sources.repository.close());
          return sources;
        },
        commit: async () => '',
        note: (note) => void bench.notes.push(note),
        warn: (message) => void bench.warnings.push(message),
      });
    },
    /** A submit and its collects. */
    async night(answer: (request: Seen) => unknown, changes = {}, inputs = {}) {
      bench.records = recordsSchema.parse(JSON.parse(JSON.stringify(bench.records)));
      return runJob(bench.job(changes, inputs), answer, { ledger });
    },
    /** A night in which the files change, and a new run takes over, as soon as the first round has gone out. */
    async disturbed(answer: (request: Seen) => unknown, edits: Record<string, FileContent>, changes = {}) {
      const submit = bench.job();
      let current = submit;
      const job: typeof submit = {
        ...submit,
        run: (task, steps) => current.run(task, steps),
        settle: (task, outcome) => current.settle(task, outcome),
        conclude: async () => (await current.conclude?.()) ?? [],
      };
      const reply = (request: Seen) => {
        if (current === submit) {
          bench.write(edits);
          current = bench.job(changes);
        }
        return answer(request);
      };
      return runJob(job, reply, { ledger });
    },
  };
  return bench;
}
