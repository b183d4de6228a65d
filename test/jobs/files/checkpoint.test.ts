import { describe, expect, test } from 'vitest';
import { changedLines } from '../../../src/source/context/changes.js';
import { code, fileBench } from './bench.js';

describe.each([false, true])('in a checkout that is shallow: %s', (shallow) => {
  test('a first run takes a day, and later runs all since the last one', async () => {
    const { repo, night } = fileBench({ shallow });
    repo.commit({ 'old.ts': code(1), 'edited.ts': code(2) }, { hoursAgo: 72 });
    repo.commit({ 'a.ts': code(3) }, { hoursAgo: 5 });
    repo.commit({ 'edited.ts': code(4) }, { hoursAgo: 4 });
    const first = await night();
    expect(first.changes.map(({ file, before }) => [file.path, before?.text])).toEqual([
      ['a.ts', undefined],
      ['edited.ts', code(2)],
    ]);
    expect((await night()).paths).toEqual([]);
    repo.commit({ 'backdated.ts': code(5) }, { hoursAgo: 500 });
    expect((await night()).paths).toEqual(['backdated.ts']);
  });

  test('since is a ref, a date or a duration', async () => {
    const { repo, submit, state } = fileBench({ shallow });
    const base = repo.commit({ 'old.ts': code(1) }, { hoursAgo: 240 });
    repo.git(['tag', '-a', '-m', 'One', 'v1']);
    repo.commit({ 'recent.ts': code(2) }, { hoursAgo: 72 });
    repo.commit({ 'today.ts': code(3) });
    const date = new Date(Date.now() - 6 * 86_400_000).toISOString().slice(0, 10);
    for (const since of [base, base.slice(0, 9), 'v1', 'HEAD~2', 'main^^', '7d', '1 week', date]) {
      Object.assign(state, { waiting: [], records: {} });
      expect((await submit({ since })).paths, since).toEqual(['recent.ts', 'today.ts']);
    }
  });

  test('a force push that removes the checkpoint buys only what differs', async () => {
    const { repo, night } = fileBench({ shallow });
    repo.commit({ 'old.ts': code(1), 'edited.ts': code(2) }, { hoursAgo: 72 });
    repo.commit({ 'same.ts': code(3), 'edited.ts': code(4) });
    await night();
    repo.commit({ 'edited.ts': code(5) }, { amend: true });
    const { changes } = await night();
    expect(changes.map(({ file, before }) => [file.path, before?.text])).toEqual([['edited.ts', code(2)]]);
  });

  test('a task whose commit is gone goes on if its blob is left, and ends quietly if not', async () => {
    const { repo, submit, collect, night } = fileBench({ shallow });
    repo.commit({ 'edited.ts': code(1) }, { hoursAgo: 72 });
    repo.commit({ 'same.ts': code(2), 'edited.ts': code(3) });
    await submit();
    const head = repo.commit({ 'edited.ts': code(4) }, { amend: true });
    expect((await collect()).map(({ file }) => [file.path, file.commit])).toEqual([['same.ts', head]]);
    expect((await night()).changes.map(({ file, before }) => [file.text, before?.text])).toEqual([[code(4), code(1)]]);
  });
});

test('a history squashed into one commit neither hides a change nor buys the rest', async () => {
  const { repo, night, state } = fileBench({ shallow: true });
  repo.commit({ 'old.ts': code(1), 'untouched.ts': code(2) }, { hoursAgo: 72 });
  repo.commit({ 'seen.ts': code(3), 'doomed.ts': code(4) });
  await night();
  repo.git(['update-ref', '-d', 'HEAD']);
  repo.commit({});
  repo.commit(
    { 'old.ts': code(5), 'new.ts': code(6), 'seen.ts': null, 'moved.ts': code(3), 'doomed.ts': null },
    { amend: true },
  );
  expect((await night()).paths).toEqual(['new.ts', 'old.ts']);
  expect(Object.keys(state.records.progress.review.files).sort()).toEqual(['/moved.ts', '/new.ts', '/old.ts']);
});

test('a replay that has lost the earlier version sees the same lines as changed', async () => {
  const { repo, submit, collect, night } = fileBench({ shallow: true });
  const old = Array.from({ length: 60 }, (_, index) => `run(${index});\n`).join('');
  const edited = old.replace('run(5)', 'walk(5)').replace('run(20);\n', '').replace('run(40);', 'run(40);\nstop();');
  repo.commit({ 'a.ts': old });
  await night();
  repo.commit({ 'a.ts': edited });
  await submit();
  repo.git(['update-ref', '-d', 'HEAD']);
  repo.commit({});
  repo.commit({ 'other.md': 'x' }, { amend: true });
  const [{ file, before }] = await collect();
  const changes = changedLines(before.text, file.text);
  expect(before.text).not.toContain('run(20)');
  expect([[...changes.changed], [...changes.removed.keys()]]).toEqual([
    [6, 41],
    [6, 21],
  ]);
});

test('a narrow since loses nothing between the checkpoint and its base', async () => {
  const { repo, night } = fileBench();
  repo.commit({ 'both.ts': code(1) }, { hoursAgo: 20 });
  await night();
  repo.commit({ 'between.ts': code(2), 'both.ts': code(3) }, { hoursAgo: 10 });
  repo.commit({ 'both.ts': code(4) });
  const narrow = await night({ since: '1h' });
  expect(narrow.changes.map(({ file, before }) => [file.path, before?.text])).toEqual([['both.ts', code(1)]]);
  expect(await night()).toMatchObject({ paths: ['between.ts'], skipped: { 'both.ts': 'already done' } });
  expect(await night()).toMatchObject({ paths: [], skipped: {} });
});

test('since another branch means what this one added', async () => {
  const { repo, submit } = fileBench();
  repo.commit({ 'shared.ts': code(1) });
  repo.git(['branch', 'topic']);
  repo.commit({ 'shared.ts': code(2) });
  repo.git(['checkout', '-q', 'topic']);
  repo.commit({ 'topic.ts': code(3) });
  expect((await submit({ since: 'main' })).paths).toEqual(['topic.ts']);
});

test('a branch merged today counts, however old its commits', async () => {
  const { repo, submit } = fileBench({ shallow: true });
  repo.commit({ 'old.ts': code(1) }, { hoursAgo: 200 });
  repo.git(['checkout', '-q', '-b', 'topic']);
  repo.commit({ 'topic.ts': code(2) }, { hoursAgo: 100 });
  repo.git(['checkout', '-q', 'main']);
  repo.git(['merge', '-q', '--no-ff', '-m', 'Merge', 'topic']);
  expect((await submit()).paths).toEqual(['topic.ts']);
});

test('a since that means nothing is refused, and moves no checkpoint', async () => {
  const { repo, submit, state } = fileBench();
  repo.commit({ 'a.ts': code(1) });
  for (const since of ['nowhere', '--all', 'HEAD~9', '2026-02-30', '2026-13-01', '2999-01-01', 'HEAD:a.ts']) {
    await expect(submit({ since }), since).rejects.toMatchObject({ code: 'bad-option' });
  }
  expect(state.records.progress.review.checkpoint).toBeUndefined();
});

test('with no remote a shallow clone says what it lacks, and needs no history once it has a checkpoint', async () => {
  const { repo, submit, night } = fileBench({ shallow: 'offline' });
  repo.commit({ 'old.ts': code(1) }, { hoursAgo: 72 });
  repo.commit({ 'a.ts': code(2) });
  await expect(submit()).rejects.toThrow('git fetch --unshallow');
  expect((await night({ all: true })).paths).toEqual(['a.ts', 'old.ts']);
  repo.commit({ 'a.ts': code(3) });
  expect((await night()).paths).toEqual(['a.ts']);
});
