// Drives `overFiles` as the commands do, with a job that only records what it is given.
import { onTestFinished } from 'vitest';
import { systemClock } from '../../../src/basics/time.js';
import type { Failure, Task } from '../../../src/engine/steps.js';
import type { FileChange, FileJob } from '../../../src/jobs/files/file-job.js';
import { overFiles } from '../../../src/jobs/files/over-files.js';
import type { JobContext, Note } from '../../../src/jobs/job.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { openSources } from '../../../src/source/open.js';
import { createRepository } from '../../support/git.js';
import { settingsFrom } from '../../support/settings.js';

export const code = (value: unknown) => `export function answer() {\n  return ${JSON.stringify(value)};\n}\n`;

interface Options {
  config?: object;
  name?: string;
  job?: Partial<FileJob<FileChange>>;
  /** As the Action: each run has a new one-commit checkout, and may fetch. `offline` may not. */
  shallow?: boolean | 'offline';
}

export function fileBench(options: Options = {}) {
  const repo = createRepository();
  const { name = 'review', shallow } = options;
  const state = { records: recordsSchema.parse({}), waiting: [] as Task[], paid: new Set<string>() };

  async function open(inputs = {}, config = options.config) {
    state.records = recordsSchema.parse(JSON.parse(JSON.stringify(state.records)));
    const remote = shallow === true ? { token: '', serverUrl: 'http://127.0.0.1', branch: 'main' } : undefined;
    const sources = await openSources({ cwd: shallow ? repo.checkout() : repo.root, env: process.env, remote });
    onTestFinished(() => sources.repository.close());
    const settings = settingsFrom(config, inputs);
    const [notes, changes] = [[] as Note[], [] as FileChange[]];
    const context = {
      settings,
      clock: systemClock,
      dry: false,
      records: state.records,
      sources: async () => sources,
      commit: () => sources.repository.head(),
      note: (note: Note) => void notes.push(note),
    } as JobContext;
    const fileJob = { run: async (change) => change, settle: (change) => void changes.push(change), ...options.job };
    return { job: overFiles<FileChange>(fileJob, settings.jobs.get(name), context), notes, changes };
  }

  async function submit(inputs = {}, config = options.config) {
    const { job, notes } = await open(inputs, config);
    const { tasks, optional = [], obsolete = [] } = await job.gather(state.waiting);
    state.waiting = [...state.waiting.filter(({ key }) => state.paid.has(key) || !obsolete.includes(key)), ...tasks];
    const skipped = Object.fromEntries(notes.map(({ path, reason }) => [path, reason]));
    return { paths: tasks.map(job.describe).sort(), skipped, optional, backlog: optional.map(job.describe) };
  }

  /** Finishes the waiting tasks, and returns what the job was shown. */
  async function collect(failure?: Failure['reason']) {
    const { job, changes } = await open();
    for (const task of state.waiting.splice(0)) {
      const result = failure
        ? { failure: { reason: failure, message: '' } }
        : { value: await job.run(task, undefined) };
      job.settle(task, { ...result, requests: [] });
    }
    return changes;
  }

  return {
    repo,
    state,
    submit,
    collect,
    /** The engine keeps such a task even when it is obsolete. */
    payForWaiting: () => state.waiting.map(({ key }) => state.paid.add(key)),
    night: async (inputs = {}) => ({ ...(await submit(inputs)), changes: await collect() }),
  };
}
