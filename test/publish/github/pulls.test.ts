import { expect, test } from 'vitest';
import { recordsSchema } from '../../../src/jobs/records.js';
import { githubSite } from '../../../src/publish/github/site.js';
import { postedSchema } from '../../../src/publish/posted.js';
import { openSources } from '../../../src/source/open.js';
import { GITHUB, githubWrites } from '../../support/github.js';
import { pullsBench } from '../pulls/bench.js';
import { QUIET } from '../samples.js';

test('the dashboard shows a blocked branch, then its pull request, and then rests', async () => {
  const { repo, github, server, propose, proposals } = await pullsBench();
  propose('a.ts');
  const state = { records: { ...recordsSchema.parse({}), proposals }, posted: postedSchema.parse({}) };
  const sources = await openSources({ cwd: repo.checkout(), env: process.env, remote: { ...GITHUB, branch: 'main' } });
  const clock = { now: Date.now, sleep: async () => {} };

  async function collect() {
    server.calls.length = 0;
    const site = githubSite({ ...GITHUB, apiUrl: server.origin, stateName: 'offpeak-state', clock });
    await site.observe(state.records, state.posted);
    return site.publish({
      ...state,
      overview: QUIET,
      policy: () => ({ issueSeverity: 'high', maxIssues: 10 }),
      disclose: true,
      scanning: false,
      tip: sources.repository.tip,
      sources: async () => sources,
      dry: false,
    });
  }

  github.settings.allowPulls = false;
  await collect();
  const [dashboard] = github.dashboards();
  expect(dashboard.body).toMatch(/compare\/main\.\.\.offpeak\/docs.+create and approve pull requests/);

  github.settings.allowPulls = true;
  expect((await collect()).pullRequests).toEqual([`${GITHUB.serverUrl}/acme/app/pull/2`]);
  expect(dashboard.body).toContain('/pull/2) from docs');
  expect(dashboard.body).not.toContain('compare');

  await collect();
  await sources.repository.close();
  expect(githubWrites(server.calls)).toEqual([]);
  expect(server.calls.length).toBeLessThanOrEqual(5);
});
