import { onTestFinished } from 'vitest';
import { digest } from '../../../src/basics/hash.js';
import { HOUR } from '../../../src/basics/time.js';
import type { Finding } from '../../../src/findings/finding.js';
import { markGone, pruneBook } from '../../../src/findings/life-cycle.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { githubSite } from '../../../src/publish/github/site.js';
import { postedSchema } from '../../../src/publish/posted.js';
import type { Publication } from '../../../src/publish/site.js';
import { GITHUB, githubStandIn, githubWrites } from '../../support/github.js';
import { startServer } from '../../support/http.js';
import { COMMIT, QUIET } from '../samples.js';

type Options = Partial<Publication> & { stateName?: string; maxIssues?: number; token?: string };

/** A repository on the stand-in, and a clock that only sleeping moves. */
export async function repository() {
  let time = Date.UTC(2026, 2, 1);
  const clock = {
    now: () => time,
    sleep: async (milliseconds: number) => {
      time += milliseconds;
    },
  };
  const github = githubStandIn({ now: clock.now });
  const writeTimes: number[] = [];
  const server = await startServer([(call) => void (call.method !== 'GET' && writeTimes.push(time)), github.service]);
  onTestFinished(server.close);

  /** One `state-name`, whose state is saved and loaded between collects. */
  function shard(defaults: Options = {}) {
    let saved = '{"records":{},"posted":{}}';
    const load = () => ({
      records: recordsSchema.parse(JSON.parse(saved).records),
      posted: postedSchema.parse(JSON.parse(saved).posted),
    });

    /** `work` stands for what the jobs do between observing and publishing. */
    async function collect(
      work: Finding[] | ((book: Publication['records']['book']) => unknown) = [],
      own: Options = {},
    ) {
      const { stateName = 'offpeak-state', maxIssues = 10, token = GITHUB.token, ...rest } = { ...defaults, ...own };
      time += 2 * HOUR;
      const from = server.calls.length;
      const state = load();
      const { book } = state.records;
      const site = githubSite({ ...GITHUB, token, apiUrl: server.origin, stateName, clock });
      await site.observe(state.records, state.posted);
      if (Array.isArray(work)) book.findings.push(...work.filter(({ id }) => !book.findings.some((f) => f.id === id)));
      else await work(book);
      pruneBook(book, time);
      const published = await site.publish({
        ...state,
        overview: QUIET,
        policy: () => ({ issueSeverity: 'high', maxIssues }),
        disclose: true,
        scanning: false,
        tip: async () => COMMIT,
        dry: false,
        sources: () => Promise.reject(new Error('Nothing here needs the repository.')),
        ...rest,
      });
      if (!rest.dry) saved = JSON.stringify(state);
      const calls = server.calls.slice(from);
      return { ...published, calls, writes: githubWrites(calls) };
    }

    const named = (book, name: string): Finding => book.findings.find(({ id }) => id === digest(name));
    return {
      collect,
      load,
      fix: (name: string, own?: Options) => collect((book) => markGone(book, named(book, name), time), own),
      change: (name: string, fields: Partial<Finding>, own?: Options) =>
        collect((book) => Object.assign(named(book, name), fields), own),
      statusOf: (name: string) => named(load().records.book, name)?.status,
      loseState() {
        saved = '{"records":{},"posted":{}}';
      },
    };
  }

  const openTitles = () =>
    github
      .issues()
      .filter(({ state }) => state === 'open')
      .map(({ title }) => title.split(' ')[1]);
  return { github, server, clock, writeTimes, shard, openNames: openTitles, ...shard() };
}
