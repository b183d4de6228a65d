// A real repository whose finding jobs run through the real engine, against a model that reports planted bugs.
import { onTestFinished } from 'vitest';
import { systemClock } from '../../../src/basics/time.js';
import { emptyLedger } from '../../../src/engine/ledger.js';
import { bookSchema } from '../../../src/findings/book.js';
import { openFindings } from '../../../src/findings/life-cycle.js';
import { overFiles } from '../../../src/jobs/files/over-files.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { refactorJob } from '../../../src/jobs/refactor/job.js';
import { reviewJob } from '../../../src/jobs/review/job.js';
import { checkAgainstTip } from '../../../src/jobs/review/tip.js';
import { openSources } from '../../../src/source/open.js';
import { createRepository } from '../../support/git.js';
import { benchModel, runJob } from '../../support/job-bench.js';
import { settingsFrom } from '../../support/settings.js';

export const PATH = 'src/mean.ts';
export const QUOTE = 'const total = items.reduce((sum, item) => sum + item);';
export const BUGGY = `export function mean(items: number[]): number {\n  ${QUOTE}\n  return total / items.length;\n}\n`;
export const FIXED = BUGGY.replace('+ item)', '+ item, 0)');
export const GUARDED = BUGGY.replace('{\n', '{\n  if (items.length === 0) return 0;\n');
export const OTHER = 'export function one(): number {\n  return 1;\n}\n';

const USUAL = { line: 1, severity: 'high', category: 'bug', explanation: 'It throws.', fix: 'Start from 0.' };

export function nights(jobs: object = { review: {} }) {
  const repo = createRepository();
  repo.commit({ 'README.md': 'A project.\n' }, { hoursAgo: 72 });
  const ledgers = new Map();
  let opening: ReturnType<typeof openSources> | undefined;
  const world = {
    records: recordsSchema.parse({}),
    bugs: [{ quote: QUOTE, title: 'An empty list throws' }] as Record<string, unknown>[],
    /** Answers in the model's place when it returns anything. */
    script: (_request): unknown => undefined,
    requests: [],
    notes: [],
    failed: [],
    asked: (step: 'find' | 'verify') => world.requests.filter((request) => request.step === step),
    open: () => openFindings(world.records.book),
    places: () => world.open().map(({ path, line }) => `${path}:${line}`),

    /** Commits. Whatever follows is a new run, since a run looks for the tip once. */
    push(files, options = {}) {
      opening = undefined;
      return repo.commit(files, options);
    },

    /** Runs each job and then the check against the tip, as a submit and its collects do. */
    async night(files, only?: string[]) {
      world.push(files);
      const settings = settingsFrom({ jobs });
      for (const name of only ?? settings.chosen) {
        const context = contextOf(settings);
        const own = settings.jobs.get(name);
        const job = overFiles((name === 'refactor' ? refactorJob : reviewJob)(own, context), own, context);
        ledgers.set(name, ledgers.get(name) ?? emptyLedger());
        const { failed, errors } = await runJob(job, answer, { ledger: ledgers.get(name) });
        if (errors.length > 0) throw errors[0];
        world.failed.push(...failed);
      }
      await world.checkTip();
    },

    async checkTip() {
      const opened = await sources();
      await checkAgainstTip(world.records.book, opened, await opened.repository.tip(), Date.now());
      world.records.book = bookSchema.parse(JSON.parse(JSON.stringify(world.records.book)));
    },
  };

  function sources() {
    if (!opening) {
      const opened = openSources({ cwd: repo.root, env: { PATH: process.env.PATH } });
      onTestFinished(async () => (await opened).repository.close());
      opening = opened;
    }
    return opening;
  }

  function contextOf(settings) {
    return {
      settings,
      cwd: repo.root,
      env: {},
      clock: systemClock,
      dry: false,
      records: world.records,
      models: { resolve: benchModel },
      sources,
      commit: async () => (await sources()).repository.head(),
      note: (note) => world.notes.push(note),
      warn() {},
    };
  }

  async function answer(seen) {
    const request = { ...seen, step: seen.schema.properties.verdict ? 'verify' : 'find' };
    world.requests.push(request);
    const scripted = await world.script(request);
    if (scripted) return scripted;
    if (request.step === 'verify') {
      return {
        verdict: world.bugs.find(({ title }) => request.user.includes(title))?.verdict ?? 'confirmed',
        reason: 'Traced.',
      };
    }
    const shown = request.user.replace(/^(?:-|old)\|.*\n/gm, '').replace(/^\d+\+?\|/gm, '');
    return {
      findings: world.bugs
        .filter((bug) => bug.invented || shown.includes(bug.quote))
        .map((bug) => ({ ...USUAL, ...bug })),
    };
  }
  return world;
}

/** After a night that found the bug in `BUGGY`. */
export async function afterFirstNight(jobs?: object) {
  const world = nights(jobs);
  await world.night({ [PATH]: BUGGY });
  return { world, first: structuredClone(world.records.book.findings[0]) };
}
