import { expect, test } from 'vitest';
import { DAY } from '../../../src/basics/time.js';
import { renderDashboard } from '../../../src/publish/dashboard/render.js';
import { finding, QUIET, SPEND, weakness } from '../samples.js';
import { repository } from './bench.js';

const overview = {
  failed: [{ job: 'review', path: 'src/touchy.ts', reason: 'refused', message: 'The model declined.' }],
  skipped: [{ job: 'review', path: 'logo.png', reason: 'binary' }],
  deferred: [{ job: 'review', path: 'src/big.ts' }],
  spend: { cost: 12.3, saving: 11.5, until: '2026-03-01' },
  coverage: [{ job: 'review', reviewed: 999, total: 1000 }],
  notices: ['The account is out of credit.'],
};

test('the dashboard lists findings worst first, what failed, waits or was skipped, spend and totals', async () => {
  const { github, shard } = await repository();
  const { collect, fix } = shard({ overview });
  await collect([
    finding('minor', { severity: 'low' }),
    finding('maybe', { status: 'unsure' }),
    finding('wrong', { status: 'rejected' }),
    ...['gone', 'users'].map((name) => finding(name)),
  ]);
  await fix('gone');
  const [{ body, labels }, ...others] = github.dashboards();
  expect([labels, others]).toEqual([['offpeak', 'offpeak:dashboard'], []]);
  expect(body?.match(/The \w+ average|_Unsure:_|\[#\d\]/g)).toEqual([
    'The users average',
    '[#2]',
    '_Unsure:_',
    'The maybe average',
    'The minor average',
  ]);
  expect(body).toContain('| 3 | 1 | 0 | $12.30 | $11.50 |');
  for (const part of [
    'out of credit',
    'refused: The model declined.',
    'logo.png',
    'src/big.ts',
    '999 of 1,000 | 99%',
  ]) {
    expect(body).toContain(part);
  }
});

test('pull requests and their notices are on it', () => {
  const pulls = { pulls: [{ job: 'docs', number: 7 }], pullNotices: ['The branch [`offpeak/tests`](compare) waits.'] };
  const text = renderDashboard({ ...QUIET, findings: [], withheld: 0, fixed: 0, dismissed: 0, ...pulls }, 'home');
  expect(text).toContain('[#7](home/pull/7) from docs');
  expect(text).toContain('> The branch [`offpeak/tests`](compare) waits.');
});

test('no dashboard is opened for nothing, and a quiet night does not touch one', async () => {
  const { collect, clock } = await repository();
  expect((await collect([], { overview: { ...QUIET, skipped: overview.skipped } })).writes).toEqual([]);
  await collect([finding('users')], { overview });
  await clock.sleep(45 * DAY);
  expect((await collect([], { overview, tip: async () => 'f'.repeat(40) })).writes).toEqual([]);
});

test('a flood is cut by whole rows, and the other sections stay', async () => {
  const { github, collect } = await repository();
  const many = <Item>(item: Item) => Array.from({ length: 3000 }, () => item);
  const long = '`'.repeat(900);
  const flood = many(0).map((_, index) => finding(`f${index}`, { severity: 'low', title: long }));
  const { error } = await collect((book) => book.findings.push(...flood), {
    overview: {
      ...overview,
      failed: many({ ...overview.failed[0], message: long }),
      skipped: many(overview.skipped[0]),
      deferred: many(overview.deferred[0]),
      notices: many(long),
    },
  });
  const body = github.dashboards()[0].body ?? '';
  expect(error).toBeUndefined();
  expect(body.split('\n').filter((line) => line.startsWith('|') && !line.endsWith(' |'))).toEqual([]);
  const cut = [...body.matchAll(/… and ([\d,]+) more rows/g)].map(([, amount]) => Number(amount.replace(',', '')));
  expect(cut).toHaveLength(4);
  expect(cut[0] + (body.match(/#L2/g)?.length ?? 0)).toBe(3000);
  expect(body).toMatch(/### Coverage.+binary: 3,000.+keeps this page up to date/s);
});

test('a closed dashboard stays closed and true; a deleted one is replaced when there is news', async () => {
  const { github, collect, loseState } = await repository();
  await collect([], { overview: { ...QUIET, spend: SPEND } });
  const [dashboard] = github.dashboards();
  github.close(dashboard);
  loseState();
  await collect([finding('a', { severity: 'low' })]);
  expect(github.dashboards()).toMatchObject([{ state: 'closed', body: expect.stringContaining('src/a.ts') }]);

  dashboard.gone = 'deleted';
  await collect([finding('b', { severity: 'low' })]);
  expect(github.dashboards()).toMatchObject([{ number: 2, body: expect.stringContaining('src/b.ts') }]);
});

test('without disclose, a security finding is only counted', async () => {
  const { github, shard } = await repository();
  const { collect, change, fix } = shard({ disclose: false });
  await collect([weakness('login'), weakness('upload', { status: 'unsure' }), finding('users')]);
  expect(github.dashboards()[0].body).toContain('2 security findings are shown only in');

  await change('users', { security: true, title: 'Anyone can reach the accounts', explanation: 'Send a quote.' });
  await fix('users');
  expect(github.issues().map(({ state }) => state)).toEqual(['closed']);
  expect(github.text()).not.toMatch(/login|upload|Anyone can|Send a quote/);
  expect((await collect([weakness('admin')], { dry: true })).wouldPublish.join()).not.toContain('admin');
});

test('without `disclose`, what failed or waits does not give away the file of a security finding', async () => {
  const { github, collect } = await repository();
  const refused = { job: 'security', path: 'src/login.ts', reason: 'refused', message: 'This is an injection.' };
  const lists = { failed: [...overview.failed, refused], deferred: [{ job: 'security', path: 'src/upload.ts' }] };
  await collect([weakness('login', { status: 'unsure' })], { disclose: false, overview: { ...QUIET, ...lists } });
  const [{ body }] = github.dashboards();
  expect(body).not.toMatch(/login|upload|injection/);
  expect(body).toMatch(/touchy\.ts.+name withheld.+refused.+Waiting for budget \(1\)/s);
});
