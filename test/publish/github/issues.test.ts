import { describe, expect, test } from 'vitest';
import { DAY, HOUR } from '../../../src/basics/time.js';
import { MAINTAINER, STRANGER } from '../../support/github.js';
import { COMMIT, finding, QUIET, SPEND } from '../samples.js';
import { repository } from './bench.js';

test('a finding becomes one labelled issue with its code, link and fix', async () => {
  const { github, collect, load } = await repository();
  const first = await collect([
    finding('users'),
    finding('minor', { severity: 'low' }),
    finding('maybe', { status: 'unsure' }),
  ]);

  const [issue, ...others] = github.issues();
  expect(others).toEqual([]);
  expect(issue.title).toBe('The users average throws on an empty list · users.ts');
  expect(issue.labels).toEqual(['offpeak', 'offpeak:high']);
  expect(issue.body).toContain(`http://github.localhost/acme/app/blob/${COMMIT}/src/users.ts#L2`);
  expect(issue.body).toContain('```ts\nconst total = items.reduce((sum, item) => sum + item);\n```');
  expect(issue.body).toMatch(/What fails\s+`reduce` has no initial value..+fix\s+Start from 0/s);
  expect(github.labels.get('offpeak:high')?.color).toBe('d93f0b');
  expect(first.issues).toContain('http://github.localhost/acme/app/issues/1');
  expect(load().records.book.findings[0].issue).toBe(1);
});

test('a second collect reads three times and changes nothing, in the state either', async () => {
  const { collect, load, fix } = await repository();
  await collect([finding('users'), finding('orders')]);
  await fix('orders');
  const state = load();
  const second = await collect();
  expect([second.writes, second.calls.length, second.issues]).toEqual([[], 3, []]);
  expect(load()).toEqual(state);
});

test("an update keeps people's labels, title and notes, and swaps the severity", async () => {
  const { github, collect, change } = await repository();
  await collect([finding('users')]);
  const [issue] = github.issues();
  issue.labels.push('team:billing');
  Object.assign(issue, { title: 'Ours now', body: `Mine.\n\n${issue.body}\n\nSee the log.`.replaceAll('\n', '\r\n') });
  expect((await collect()).writes).toEqual([]);

  await change('users', { line: 9, severity: 'critical' });
  expect(issue.labels).toEqual(['offpeak', 'team:billing', 'offpeak:critical']);
  expect(issue.title).toBe('Ours now');
  expect(issue.body).toMatch(/^Mine\.\n.+users.ts#L9.+\nSee the log\.$/s);
  expect(issue.body).not.toContain('#L2');
  await change('users', { title: 'New words' });
  expect([issue.title, github.issues().length]).toEqual(['New words · users.ts', 1]);
});

describe('closing', () => {
  test('a fix closes the issue, and a relapse weeks later reopens it', async () => {
    const { github, clock, collect, fix, change } = await repository();
    await collect([finding('users')]);
    await fix('users');
    const [issue] = github.issues();
    expect(issue).toMatchObject({
      state: 'closed',
      stateReason: 'completed',
      body: expect.stringContaining('**Fixed.**'),
    });

    await clock.sleep(10 * DAY);
    await collect();
    await change('users', { status: 'open', goneAt: undefined });
    expect([issue.state, github.issues().length]).toEqual(['open', 1]);
    expect(issue.body).not.toContain('**Fixed.**');
  });

  test.each([
    ['not_planned', 'not-planned'],
    ['completed', 'closed'],
    ['duplicate', 'closed'],
  ])('an issue that a person closed as %s stays closed, with or without the state', async (reason, dismissal) => {
    const { github, collect, load, loseState } = await repository();
    await collect([finding('users')]);
    github.close(github.issues()[0], reason);
    for (const _ of ['kept', 'lost']) {
      await collect([finding('users')]);
      expect(load().records.book.findings).toMatchObject([{ status: 'dismissed', dismissal }]);
      expect(github.issues().map(({ state }) => state)).toEqual(['closed']);
      loseState();
    }
  });

  test('"not planned" holds when the code goes away for a year and comes back', async () => {
    const { github, clock, collect, fix } = await repository();
    await collect([finding('users')]);
    github.close(github.issues()[0], 'not_planned');
    await fix('users');
    await clock.sleep(365 * DAY);
    await collect();
    await collect([finding('users')]);
    expect(github.issues().map(({ state }) => state)).toEqual(['closed']);
  });

  test('reopening takes a dismissal back', async () => {
    const { github, collect, statusOf } = await repository();
    await collect([finding('users')]);
    github.close(github.issues()[0], 'not_planned');
    await collect();
    github.reopen(github.issues()[0]);
    await collect();
    expect(statusOf('users')).toBe('open');
  });

  test('a fixed issue that a person reopens is left to them', async () => {
    const { github, clock, collect, fix, statusOf, openNames } = await repository();
    await collect([finding('users')]);
    await fix('users');
    github.reopen(github.issues()[0]);
    for (const days of [0, 40, 1]) {
      await clock.sleep(days * DAY);
      expect((await collect()).writes).toEqual([]);
    }
    expect([openNames(), statusOf('users')]).toEqual([['users'], undefined]);
  });

  test('a closing during a long wait is seen before anything is written', async () => {
    const { github, clock, collect, statusOf } = await repository();
    await collect([finding('users')]);
    await collect(async () => {
      await clock.sleep(HOUR);
      github.close(github.issues()[0], 'not_planned');
    });
    expect(statusOf('users')).toBe('dismissed');
  });

  test.each(['deleted', 'transferred'] as const)(
    'a %s issue is not opened again, and frees its place',
    async (gone) => {
      const { github, collect, statusOf, openNames } = await repository();
      await collect([finding('a'), finding('b')], { maxIssues: 1 });
      github.issues()[0].gone = gone;
      expect((await collect([], { maxIssues: 1 })).error).toBeUndefined();
      expect([statusOf('a'), openNames()]).toEqual(['dismissed', ['b']]);
    },
  );

  test('an issue that lost its label is still followed, and gets it back', async () => {
    const { github, collect, statusOf } = await repository();
    await collect([finding('a'), finding('b')]);
    const [a, b] = github.issues();
    a.labels = ['mine'];
    b.labels = [];
    github.close(b, 'not_planned');
    await collect();
    expect([a.labels, statusOf('b'), github.issues().length]).toEqual([['mine', 'offpeak'], 'dismissed', 2]);
  });
});

describe('the cap', () => {
  test('is for each job, worst first, and a closed issue makes room', async () => {
    const { shard, openNames } = await repository();
    const { collect, fix } = shard({ maxIssues: 2 });
    await collect([
      finding('a'),
      finding('b'),
      finding('z', { severity: 'critical' }),
      finding('l', { job: 'licenses' }),
    ]);
    expect(openNames()).toEqual(['z', 'a', 'l']);
    await fix('z');
    expect(openNames()).toEqual(['a', 'l', 'b']);
  });

  test('never lets lesser issues keep a critical one out, yet holds for critical ones', async () => {
    const { shard, openNames } = await repository();
    const { collect } = shard({ maxIssues: 1 });
    await collect([finding('a')]);
    await collect([finding('b'), finding('x', { severity: 'critical' }), finding('y', { severity: 'critical' })]);
    expect(openNames()).toEqual(['a', 'x']);
  });

  test('of none opens only the dashboard', async () => {
    const { github, collect } = await repository();
    await collect([finding('x', { severity: 'critical' })], { maxIssues: 0 });
    expect([github.issues().length, github.dashboards().length]).toEqual([0, 1]);
  });

  test('keeps a night with 10,000 findings to a few calls', async () => {
    const { collect } = await repository();
    const flood = Array.from({ length: 10_000 }, (_, index) => finding(`f${index}`));
    const { calls, error } = await collect((book) => book.findings.push(...flood));
    expect(error).toBeUndefined();
    expect(calls.length).toBeLessThan(25);
  });
});

describe('with all state lost', () => {
  test('nothing is repeated or rewritten, past the first page too', async () => {
    const { github, shard } = await repository();
    const { collect, loseState, load } = shard({ maxIssues: 200 });
    await collect(Array.from({ length: 105 }, (_, index) => finding(`f${index}`, { title: `@a · #${index}` })));
    loseState();
    expect((await collect()).writes).toEqual([]);
    expect([load().records.book.findings.length, github.all.length]).toEqual([105, 106]);
  });

  test('an issue keeps its words while its link follows the code, and still closes', async () => {
    const { github, collect, loseState, change, fix } = await repository();
    await collect([finding('users')]);
    const [issue] = github.issues();
    loseState();
    await change('users', { line: 7 });
    expect(issue.body).toMatch(/users.ts#L7.+items.reduce.+Start from 0.+A new account/s);
    expect(issue.body?.match(/What fails|<sub>|offpeak:finding/g)).toHaveLength(3);
    await fix('users');
    expect(issue.state).toBe('closed');
  });

  test("a marker counts on a maintainer's labelled issue, and not on a stranger's", async () => {
    const source = await repository();
    await source.collect([finding('a'), finding('b'), finding('c')]);
    const [a, b, c] = source.github.issues().map(({ title, body, labels }) => ({ title, body, labels }));
    const { github, collect, openNames, statusOf } = await repository();
    github.close(github.open({ ...a, user: STRANGER }), 'not_planned');
    github.close(github.open({ ...b, user: MAINTAINER }), 'not_planned');
    github.close(github.open({ ...c, user: MAINTAINER, labels: [] }), 'not_planned');
    github.open({ ...source.github.dashboards()[0], number: 4, user: STRANGER });
    await collect([finding('a'), finding('b'), finding('c')]);
    expect([openNames(), statusOf('b'), github.dashboards().length]).toEqual([['a', 'c'], 'dismissed', 2]);
  });

  test('a marker in quoted code is not taken for the real one', async () => {
    const source = await repository();
    await source.collect([finding('other')]);
    const { collect, loseState, load } = await repository();
    await collect([finding('users', { quote: source.github.issues()[0].body ?? '' })]);
    loseState();
    await collect();
    expect(load().records.book.findings.map(({ path }) => path)).toEqual(['src/users.ts']);
  });
});

test('each state-name has its own issues and dashboard', async () => {
  const { github, shard, collect, fix, openNames } = await repository();
  const web = shard({ stateName: 'web' });
  await collect([finding('users')]);
  await web.collect([finding('users'), finding('page')]);
  await fix('users');
  expect(openNames()).toEqual(['page', 'users']);
  expect(github.dashboards().map(({ title }) => title)).toEqual(['Offpeak dashboard', 'Offpeak dashboard (web)']);
  expect(github.dashboards()[0].body).not.toContain('page.ts');
  expect((await web.collect()).writes).toEqual([]);
});

test('a dry run says what it would write, and writes nothing', async () => {
  const { collect } = await repository();
  await collect([finding('a'), finding('b')]);
  const dry = await collect(
    ({ findings }) => {
      Object.assign(findings[0], { status: 'fixed', scope: 'abcd' });
      findings[1].line = 5;
      findings.push(finding('c', { security: true }));
    },
    { dry: true },
  );
  expect(dry.writes).toEqual([]);
  expect(dry.wouldPublish).toEqual([
    'Open an issue: The c average throws on an empty list (src/c.ts:2)',
    'Close issue #1 as fixed',
    'Update issue #2: The b average throws on an empty list (src/b.ts:5)',
    'Upload 1 security finding to code scanning',
    'Update the dashboard, #3',
  ]);
});

test('neither the state nor an idle collect grows with the number of closed issues', async () => {
  const { github, clock, collect, load } = await repository();
  await collect([finding('first')], { overview: { ...QUIET, spend: SPEND } });
  const [template] = github.issues();
  for (let index = 0; index < 450; index++) github.open({ ...template, number: index + 3, state: 'closed' });
  await collect();
  await clock.sleep(DAY);
  expect((await collect()).calls).toHaveLength(3);
  expect(JSON.stringify(load().posted).length).toBeLessThan(120);
});
