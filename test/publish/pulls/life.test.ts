import { describe, expect, test } from 'vitest';
import { STRANGER } from '../../support/github.js';
import { BRANCH, COMMENT, pullsBench } from './bench.js';

/** With a pull request open for a.ts. */
async function opened() {
  const bench = await pullsBench();
  bench.propose('a.ts');
  const first = await bench.run();
  expect(first.error).toBeUndefined();
  return Object.assign(bench, { first, pull: bench.github.pulls()[0] });
}

test('nights add up in one pull request on the tip, and a run with nothing new writes nothing', async () => {
  const bench = await opened();
  expect(bench.first.pullRequests).toEqual(['http://github.localhost/acme/app/pull/1']);
  expect(bench.pull).toMatchObject({ labels: ['offpeak'], pull: { head: BRANCH, base: 'main' } });
  const stale = bench.repo.checkout();
  const tip = bench.repo.commit({ 'other.ts': 'other\n' });
  expect(await bench.run()).toMatchObject({ writes: [], open: [{ job: 'docs', number: 1 }] });

  bench.pull.body = `A maintainer's note.\r\n\r\n${bench.pull.body}\r\n\r\nAnd one below.`;
  bench.propose('b.ts');
  expect((await bench.run({ cwd: stale })).pullRequests).toEqual([]);
  expect([bench.changed(), bench.repo.git(['rev-parse', `${BRANCH}^`])]).toEqual([['a.ts', 'b.ts'], tip]);
  expect(bench.read('a.ts')).toBe(`${COMMENT}a`);
  expect(bench.pull.body).toMatch(
    /^A maintainer's note.*`a\.ts`.*Proven.*`b\.ts`.*Proven.*<\/sub>\n\nAnd one below\.$/s,
  );
});

test('a file that has changed since is never reverted, and with nothing left the pull request is withdrawn', async () => {
  const bench = await opened();
  bench.propose('b.ts');
  bench.repo.commit({ 'a.ts': 'newer\n' });
  await bench.run();
  expect([bench.changed(), bench.read('a.ts')]).toEqual([['b.ts'], 'newer']);

  bench.repo.commit({ 'b.ts': null });
  await bench.run();
  expect([bench.states(), bench.head()]).toEqual([['closed'], undefined]);
  bench.loseState();
  bench.propose('a.ts');
  await bench.run();
  expect([bench.states(), bench.changed()]).toEqual([['closed', 'open'], ['a.ts']]);
});

describe("a person's work on the branch", () => {
  test.each([false, true])('is left alone until it is merged (amended: %s)', async (amend) => {
    const bench = await opened();
    const theirs = bench.push({ 'a.ts': '/** Better words. */\na\n' }, { amend });
    bench.propose('b.ts');
    const held = await bench.run();
    expect([bench.head(), held.writes]).toEqual([theirs, []]);
    expect(held.notices[0]).toContain('1 more file');

    bench.squashMerge();
    await bench.run();
    expect([bench.states(), bench.changed()]).toEqual([['closed', 'open'], ['b.ts']]);
  });

  test('outlives its closed pull request and our state', async () => {
    const bench = await opened();
    const theirs = bench.push({ 'new.ts': 'theirs\n' });
    bench.github.close(bench.pull);
    bench.loseState();
    bench.propose('b.ts');
    await bench.run();
    expect(bench.head()).toBe(theirs);
  });

  test('is kept when it arrives while the new commit is being made', async () => {
    const bench = await opened();
    let theirs: string | undefined;
    bench.server.once(/POST .*\/git\/commits/, (act) => {
      theirs = bench.push({ 'new.ts': 'theirs\n' });
      return act();
    });
    bench.propose('b.ts');
    await bench.run();
    expect([bench.head(), bench.proposals.open.length]).toEqual([theirs, 2]);
  });

  test('is kept when it arrives before a failed push is tried again', async () => {
    const bench = await opened();
    let theirs: string | undefined;
    bench.server.once(/PATCH .*\/git\/refs/, () => {
      theirs = bench.push({ 'new.ts': 'theirs\n' });
      return { status: 502 };
    });
    bench.propose('b.ts');
    await bench.run();
    expect(bench.head()).toBe(theirs);
  });
});

test.each([false, true])('what was closed is not proposed again (state lost: %s)', async (isLost) => {
  const bench = await opened();
  bench.github.close(bench.pull);
  if (isLost) bench.loseState();
  bench.propose('a.ts');
  expect((await bench.run()).writes).toEqual([]);
  expect(bench.propose('a.ts')).toBe(false);
  bench.propose('b.ts');
  await bench.run();
  expect([bench.states(), bench.changed()]).toEqual([['closed', 'open'], ['b.ts']]);
});

test('a pull request that is reopened keeps its changes', async () => {
  const bench = await opened();
  bench.github.close(bench.pull);
  await bench.run();
  bench.github.reopen(bench.pull);
  bench.propose('b.ts');
  await bench.run();
  expect([bench.states(), bench.changed()]).toEqual([['open'], ['a.ts', 'b.ts']]);
});

test('after a merge it starts afresh, and the same file may be proposed again', async () => {
  const bench = await opened();
  bench.squashMerge();
  expect((await bench.run()).writes).toEqual([]);
  expect(bench.proposals).toMatchObject({ open: [], declined: [] });
  bench.propose('a.ts');
  await bench.run();
  expect([bench.states(), bench.read('a.ts')]).toEqual([['closed', 'open'], `${COMMENT}${COMMENT}a`]);
  expect(bench.repo.git(['rev-parse', `${BRANCH}^`])).toBe(bench.head('main'));
});

test('lost state is recovered from the branch and the body', async () => {
  const bench = await opened();
  bench.repo.commit({ 'other.ts': 'other\n' });
  bench.loseState();
  bench.propose('b.ts', { proof: 'Later' });
  await bench.run({ cwd: bench.repo.checkout() });
  expect([bench.states(), bench.changed(), bench.read('a.ts')]).toEqual([['open'], ['a.ts', 'b.ts'], `${COMMENT}a`]);
  expect(bench.pull.body).toMatch(/`a\.ts`.*Proven.*\n.*`b\.ts`.*Later/);
});

test('a stranger who opens and closes a pull request from the branch turns nothing down', async () => {
  const bench = await pullsBench();
  bench.github.settings.allowPulls = false;
  bench.propose('a.ts');
  await bench.run();
  const pull = bench.github.open({ title: 'x', user: STRANGER, pull: { head: BRANCH, base: 'main', mergedAt: null } });
  await bench.run();
  bench.github.close(pull);
  await bench.run();
  expect(bench.proposals).toMatchObject({ open: [{ path: 'a.ts' }], declined: [] });
});
