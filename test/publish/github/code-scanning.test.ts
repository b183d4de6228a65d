import { expect, test } from 'vitest';
import { COMMIT, finding, QUIET, SPEND, weakness } from '../samples.js';
import { repository } from './bench.js';

const pathsOf = ({ sarif }) =>
  sarif.runs[0].results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);

test('each change uploads all open security findings, and nothing else uploads', async () => {
  const { github, collect, fix } = await repository();
  await collect([weakness('login'), weakness('maybe', { status: 'unsure' }), finding('users')]);
  await collect([finding('orders')], { tip: async () => 'f'.repeat(40) });
  await collect([weakness('search')]);
  await fix('login');
  await fix('search');
  await collect();
  expect(github.sarifs.map(pathsOf)).toEqual([
    ['src/login.ts'],
    ['src/login.ts', 'src/search.ts'],
    ['src/search.ts'],
    [],
  ]);
  expect(github.sarifs[0]).toMatchObject({ commit: COMMIT, ref: 'refs/heads/main' });
});

test('a clean result is uploaded once, and only after something was reviewed', async () => {
  const { github, collect } = await repository();
  const overview = { ...QUIET, spend: SPEND };
  await collect([], { scanning: true });
  await collect([], { overview });
  expect(github.sarifs).toEqual([]);
  await collect([], { scanning: true, overview });
  await collect([], { scanning: true, overview });
  expect(github.sarifs.map(pathsOf)).toEqual([[]]);
});

test('an unsure finding that the dashboard may not show is uploaded, marked so', async () => {
  const { github, collect } = await repository();
  await collect([weakness('maybe', { status: 'unsure' })], { disclose: false });
  expect(github.sarifs[0].sarif.runs[0].results[0].message.text).toMatch(/^Unsure: /);
});

test.each([true, false])(
  'with disclose %s, a failed upload is reported and made by the next collect',
  async (disclose) => {
    const { github, collect, openNames } = await repository();
    github.settings.codeScanning = false;
    const { error, warnings } = await collect([weakness('login'), finding('users')], { disclose });
    const named = expect.stringContaining('`security-events: write`');
    expect([error?.message, warnings]).toEqual(disclose ? [undefined, [named]] : [named, []]);
    expect([openNames().includes('users'), github.dashboards().length]).toEqual([true, 1]);

    github.settings.codeScanning = true;
    await collect([], { disclose });
    expect(github.sarifs.map(pathsOf)).toEqual([['src/login.ts']]);
  },
);

test('alerts are uploaded where issues are turned off', async () => {
  const { github, collect } = await repository();
  github.settings.hasIssues = false;
  const { error } = await collect([weakness('login')], { disclose: false });
  expect([error, github.sarifs.length]).toEqual([undefined, 1]);
});

test('an upload that GitHub accepts and then turns down counts as failed', async () => {
  const { github, server, collect } = await repository();
  server.once(/GET .*sarifs/, () => ({ body: { processing_status: 'pending' } }));
  server.once(/GET .*sarifs/, () => ({ body: { processing_status: 'failed', errors: ['too many results'] } }));
  expect((await collect([weakness('login')], { disclose: false })).error?.message).toContain('too many results');
  expect((await collect([], { disclose: false })).error).toBeUndefined();
  expect(github.sarifs).toHaveLength(2);
});

test('lost state does not pass undisclosed findings off as fixed without a word', async () => {
  const { github, shard } = await repository();
  const options = { disclose: false, scanning: true, overview: { ...QUIET, spend: SPEND } };
  const { collect, loseState } = shard(options);
  expect((await collect([weakness('login')])).warnings).toEqual([]);
  expect((await shard({ ...options, stateName: 'web' }).collect([weakness('page')])).warnings).toEqual([]);
  loseState();
  await collect();
  expect(github.sarifs).toHaveLength(2);
  expect((await collect([weakness('search')])).warnings).toEqual([expect.stringContaining('`all: true`')]);
  expect(github.sarifs).toHaveLength(3);
});
