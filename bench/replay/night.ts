import { systemClock } from '../../src/basics/time.js';
import type { ReviewSettings } from '../../src/config/settings.js';
import { overFiles } from '../../src/jobs/files/over-files.js';
import type { JobContext, Note } from '../../src/jobs/job.js';
import { recordsSchema } from '../../src/jobs/records.js';
import { reviewJob } from '../../src/jobs/review/job.js';
import type { Sources } from '../../src/source/repository.js';
import { readText } from '../../src/source/sources.js';
import { benchModel, runJob, type Seen } from '../../test/support/job-bench.js';
import { settingsFrom } from '../../test/support/settings.js';
import type { Day } from './days.js';

export interface Night {
  find: Seen[];
  verify: Seen[];
  skipped: Note[];
  /** Every changed text file, and whether Offpeak reviewed it. */
  changed: { path: string; text: string; reviewed: boolean }[];
}

/** Runs the review job on one day's changes. The stand-in for the model reports a defect whenever `isDue` says so. */
export async function replayNight(opened: Sources, { base, head }: Day, isDue: () => boolean): Promise<Night> {
  const sources = { ...opened, repository: { ...opened.repository, tip: async () => head } };
  const settings = settingsFrom({}, { since: base });
  const night: Night = { find: [], verify: [], skipped: [], changed: [] };
  const context: JobContext = {
    settings,
    cwd: sources.repository.root,
    env: {},
    clock: systemClock,
    dry: true,
    records: recordsSchema.parse({}),
    models: { resolve: () => benchModel(), resolveRaw: () => benchModel() },
    sources: async () => sources,
    commit: async () => head,
    note: (note) => void (note.kind === 'skipped' && night.skipped.push(note)),
    warn: console.warn,
  };
  const review = settings.jobs.get('review') as ReviewSettings;
  const { failed, errors } = await runJob(overFiles(reviewJob(review, context), review, context), (request) => {
    const isFind = JSON.stringify(request.schema).includes('"findings"');
    night[isFind ? 'find' : 'verify'].push(request);
    if (!isFind) return { verdict: 'confirmed', reason: 'Assumed.' };
    return { findings: isDue() ? findingsIn(String(request.user)) : [] };
  });
  if (errors.length + failed.length > 0) throw errors[0] ?? new Error(`${failed[0]?.key}: ${failed[0]?.message}`);

  const skipped = new Set(night.skipped.map(({ path }) => path));
  for (const { after } of await sources.repository.history.changes(base, head)) {
    const content = after && (await readText(sources.repository, { ...after, commit: head }, Infinity));
    if (after && content && 'text' in content) {
      night.changed.push({ path: after.path, text: content.text, reviewed: !skipped.has(after.path) });
    }
  }
  return night;
}

/** A finding of a usual length on the last changed line, since the first is often an import. */
function findingsIn(message: string): object[] {
  const rows = [...message.matchAll(/^(\d+)(\+?)\|(.*\w{4}.*)$/gm)];
  const row = rows.findLast(([, , mark]) => mark === '+') ?? rows[rows.length >> 1];
  const words = { title: 'An assumed defect', explanation: 'word '.repeat(70), fix: 'None.' };
  return row ? [{ ...words, line: Number(row[1]), quote: row[3], category: 'bug', severity: 'high' }] : [];
}
