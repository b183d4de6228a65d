import { expect, test } from 'vitest';
import { MINUTE, SECOND } from '../../../src/basics/time.js';
import type { Fault } from '../../support/http.js';
import { finding, QUIET, SPEND } from '../samples.js';
import { repository } from './bench.js';

const CREATE = /^POST .*\/issues$/;
const LIST = /^GET .*\/issues$/;
const down = () => ({ status: 502, body: { message: 'Server Error' } });
const limited = (headers: Record<string, string>) => () => ({
  status: 403,
  body: { message: 'You have exceeded a secondary rate limit.' },
  headers,
});

test('writes are a second apart', async () => {
  const { collect, writeTimes } = await repository();
  await collect([finding('a'), finding('b')]);
  expect(writeTimes.slice(1).map((time, index) => time - writeTimes[index])).toEqual(Array(5).fill(SECOND));
});

test.each<[string, Fault]>([
  ['a 502 after it was made', (act) => act().then(down)],
  ['a 502 before it was made', down],
  ['a lost reply', (act) => act().then(() => 'drop' as const)],
  ['half a reply', (act) => act().then(() => ({ status: 201, body: '{"numb' }))],
])('a create that meets %s leaves one issue and one dashboard', async (_, fault) => {
  const { github, server, collect } = await repository();
  for (const isDashboard of [false, true]) {
    server.once((call) => CREATE.test(call.line) && call.body.includes('"offpeak:dashboard"') === isDashboard, fault);
  }
  const { error, issues } = await collect([finding('users')]);
  expect([error, issues.length, github.issues().length, github.dashboards().length]).toEqual([undefined, 2, 1, 1]);
});

test('an unclear create that cannot be looked for is not repeated, and is found by the next collect', async () => {
  const { github, server, collect, openNames } = await repository();
  server.once(CREATE, (act) => {
    for (let tries = 0; tries < 3; tries++) server.once(LIST, down);
    return act().then(down);
  });
  expect((await collect([finding('a'), finding('b')])).error).toMatchObject({ code: 'github-failed' });
  expect(github.issues()).toHaveLength(1);
  expect((await collect()).error).toBeUndefined();
  expect(openNames()).toEqual(['a', 'b']);
});

test('nothing is created while the existing issues cannot be read', async () => {
  const { server, collect, loseState, openNames } = await repository();
  await collect([finding('a')]);
  loseState();
  for (let tries = 0; tries < 6; tries++) server.once(LIST, down);
  expect(await collect([finding('a'), finding('b')])).toMatchObject({ writes: [], error: { code: 'github-failed' } });
  await collect();
  expect(openNames()).toEqual(['a', 'b']);
});

test.each([
  [{ 'retry-after': '30' }, 30 * SECOND],
  [{}, MINUTE],
])('a rate limit with the headers %j is waited out', async (headers, wait) => {
  const { server, clock, collect, writeTimes, openNames } = await repository();
  let refusedAt = 0;
  server.once(CREATE, () => {
    refusedAt = clock.now();
    return limited(headers)();
  });
  expect(await collect([finding('a')])).toMatchObject({ warnings: [] });
  expect([writeTimes[2] - refusedAt, openNames()]).toEqual([wait, ['a']]);
});

test('a long rate limit ends the writing with a warning, and the next collect goes on', async () => {
  const { server, collect, openNames } = await repository();
  server.once(CREATE, (act) => act());
  server.once(CREATE, limited({ 'retry-after': '3000' }));
  const first = await collect([finding('a'), finding('b'), finding('c')]);
  expect([first.error, first.warnings, first.issues.length]).toEqual([
    undefined,
    [expect.stringContaining('rate limit')],
    1,
  ]);
  expect(first.calls.at(-1)?.json().title).toContain('The b average');
  await collect();
  expect(openNames()).toEqual(['a', 'b', 'c']);
});

test('an issue that GitHub will not take holds up no other', async () => {
  const { github, server, collect, openNames } = await repository();
  server.once(CREATE, () => ({ status: 422, body: { message: 'Validation Failed' } }));
  expect((await collect([finding('a'), finding('b')])).error?.message).toContain('422');
  expect([openNames(), github.dashboards().length]).toEqual([['b'], 1]);
});

test('a missing permission is named, and the findings are posted once it is there', async () => {
  const { github, collect, openNames } = await repository();
  github.settings.denied.add('issues');
  const { error } = await collect([finding('a')]);
  expect(error).toMatchObject({ code: 'missing-permission', message: expect.stringContaining('`issues: write`') });
  github.settings.denied.clear();
  await collect();
  expect(openNames()).toEqual(['a']);
});

test('issues that are turned off are named, and dismiss nothing', async () => {
  const { github, collect, statusOf } = await repository();
  await collect([finding('a')]);
  github.settings.hasIssues = false;
  expect((await collect([finding('b')])).error?.message).toContain('Features > Issues');
  expect(statusOf('a')).toBe('open');
});

test('with no finding to show, a dashboard that cannot be written is only a warning', async () => {
  const { github, collect } = await repository();
  github.settings.denied.add('issues');
  const { error, warnings } = await collect([], { overview: { ...QUIET, spend: SPEND } });
  expect([error, warnings]).toEqual([undefined, [expect.stringContaining('`issues: write`')]]);
});

test('a workflow that has nothing to post hears nothing about issues being off', async () => {
  const { github, collect } = await repository();
  github.settings.hasIssues = false;
  expect(await collect()).toMatchObject({ warnings: [], writes: [] });
});

test('a wrong token is named and never shown', async () => {
  const { collect } = await repository();
  const { error } = await collect([finding('a')], { token: 'not-the-token' });
  expect(error?.message).toContain('github-token');
  expect(JSON.stringify(error, Object.getOwnPropertyNames(error))).not.toContain('not-the-token');
});

test('a next-page link cannot choose where the token goes', async () => {
  const { server, collect } = await repository();
  server.once(LIST, () => ({ body: [], headers: { link: `<${server.origin}/elsewhere?page=2>; rel="next"` } }));
  const { calls } = await collect();
  expect(calls[2].url.pathname + calls[2].url.search).toBe('/repos/acme/app/issues?page=2');
});
