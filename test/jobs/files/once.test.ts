import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coverageOf } from '../../../src/jobs/files/coverage.js';
import { editsBetween, standInText } from '../../../src/jobs/files/lost-version.js';
import { changedLines } from '../../../src/source/context/changes.js';
import { code, fileBench } from './bench.js';

const reformatted = (text: string) => text.replaceAll('  ', '\t').replaceAll('\n', '\r\n');

test('renames, reformatting and a new mode cost nothing, then or with all', async () => {
  const { repo, night } = fileBench();
  repo.commit({ 'a.ts': code('a'), 'b.ts': code('b'), 'c.ts': code('c') });
  await night();
  repo.commit({
    'a.ts': null,
    'lib/a.ts': code('a'),
    'b.ts': reformatted(code('b')),
    'c.ts': { executable: code('c') },
  });
  expect(await night()).toMatchObject({
    paths: [],
    skipped: { 'lib/a.ts': 'renamed', 'b.ts': 'reformatted', 'c.ts': 'same content' },
  });
  const again = await night({ all: true });
  expect([again.paths, Object.values(again.skipped)]).toEqual([[], Array(3).fill('already done')]);
});

test('one secret swapped for another is no reformatting', async () => {
  const { repo, night } = fileBench();
  repo.commit({ 'a.ts': code(`ghp_${'a1B2c3D4e5F6'.repeat(3)}`) }, { hoursAgo: 72 });
  repo.commit({ 'a.ts': code(`ghp_${'z9Y8x7W6v5U4'.repeat(3)}`) });
  expect((await night()).changes[0].file.secrets).toHaveLength(1);
});

test('a waiting task gives way to its successor, which keeps the older base', async () => {
  const { repo, submit, collect } = fileBench();
  repo.commit({ 'a.ts': code(1), 'back.ts': code('x') }, { hoursAgo: 72 });
  repo.commit({ 'a.ts': code(2), 'new.ts': code('n'), 'back.ts': code('y'), 'doomed.py': 'import os\n' });
  await submit();
  repo.commit({ 'a.ts': code(3), 'new.ts': code('m'), 'back.ts': code('x'), 'doomed.py': null });
  await submit();
  expect((await collect()).map(({ file, before }) => [file.text, before?.text])).toEqual([
    [code(3), code(1)],
    [code('m'), undefined],
  ]);
});

test('a waiting task follows its file through a rename and a reformatting', async () => {
  const { repo, submit, collect } = fileBench();
  repo.commit({ 'a.ts': code(1) });
  await submit();
  repo.commit({ 'a.ts': null, 'b.ts': code(1) });
  expect((await submit()).paths).toEqual([]);
  repo.commit({ 'b.ts': reformatted(code(1)) });
  expect((await submit()).paths).toEqual([]);
  await submit();
  expect(await collect()).toHaveLength(1);
  expect((await submit({ all: true })).skipped).toEqual({ 'b.ts': 'already done' });
});

test('a paid task that ends late neither replaces a newer one nor brings back a deleted file', async () => {
  const { repo, submit, collect, state, payForWaiting } = fileBench();
  repo.commit({ 'a.ts': code(1), 'doomed.py': 'import os\n' });
  await submit();
  payForWaiting();
  repo.commit({ 'a.ts': code(2), 'doomed.py': null });
  await submit();
  state.waiting.reverse();
  expect(await collect()).toHaveLength(3);
  expect((await submit({ all: true })).paths).toEqual([]);
  expect(state.records.progress.review).toMatchObject({ moved: {} });
  expect(Object.keys(state.records.progress.review.files)).toEqual(['/a.ts']);
});

test('a waiting task that the settings now exclude is dropped', async () => {
  const { repo, submit, collect } = fileBench();
  repo.commit({ 'a.ts': code(1), 'b.ts': code(2) });
  await submit();
  await submit({}, { exclude: ['b.ts'] });
  expect((await collect()).map(({ file }) => file.path)).toEqual(['a.ts']);
});

test.each([
  ['refused', []],
  ['cut-off', []],
  ['malformed', []],
  ['invalid', ['a.ts']],
  ['unavailable', ['a.ts']],
] as const)('after the failure %s, all takes %j', async (reason, again) => {
  const { repo, submit, collect } = fileBench({ config: { jobs: { review: { backlog: true } } } });
  repo.commit({ 'a.ts': code(1) });
  await submit();
  await collect(reason);
  expect(await submit()).toMatchObject({ paths: [], backlog: [] });
  expect((await submit({ all: true })).paths).toEqual(again);
});

test('refactor takes changed and new files, and again for another description', async () => {
  const about = (description) => ({ jobs: { refactor: { description } } });
  const { repo, night, submit } = fileBench({ name: 'refactor', config: about('Inline') });
  repo.commit({ 'a.ts': code(1) }, { hoursAgo: 100 });
  repo.commit({ 'a.ts': code(2) }, { hoursAgo: 72 });
  repo.commit({ 'a.ts': code(3), 'new.ts': 'export {};\n' });
  const { changes, skipped } = await night({ since: 'HEAD~2' });
  expect([changes.map(({ before }) => before?.text), skipped]).toEqual([[code(1), undefined], {}]);
  expect((await submit({ since: 'HEAD~2' })).paths).toEqual([]);
  expect((await submit({ since: 'HEAD~2' }, about('Extract'))).paths).toEqual(['a.ts', 'new.ts']);
});

test('the backlog offers unreviewed files, most often changed first, and counts coverage', async () => {
  const { repo, submit, collect, state } = fileBench({
    shallow: true,
    config: { jobs: { review: { backlog: true } } },
  });
  repo.commit(
    { 'a.ts': code('a'), 'b.ts': code('b'), 'c.ts': code('c'), 'empty.ts': '', 'x.md': 'x' },
    { hoursAgo: 99 },
  );
  repo.commit({ 'b.ts': code(1), 'c.ts': code(2) }, { hoursAgo: 98 });
  repo.commit({ 'c.ts': code(3) }, { hoursAgo: 97 });
  repo.commit({ 'today.ts': code(4) });
  const first = await submit();
  expect([first.paths, first.backlog]).toEqual([['today.ts'], ['c.ts', 'b.ts', 'a.ts']]);
  state.waiting.push(first.optional[0]);
  await collect();
  expect(coverageOf(state.records)).toEqual([{ job: 'review', reviewed: 2, total: 4 }]);
  expect((await submit()).backlog).toEqual(['b.ts', 'a.ts']);
  await submit({}, {});
  expect(coverageOf(state.records)).toEqual([]);
});

test('progress takes under 150 bytes a file, and holds a file called __proto__', async () => {
  const { repo, night, state } = fileBench();
  const files = Array.from({ length: 200 }, (_, index) => [`src/module/file${index}.ts`, code(index)]);
  repo.commit(Object.fromEntries([...files, ['__proto__', '#!/bin/sh\nls\n']]));
  expect((await night()).paths).toHaveLength(201);
  expect((await night({ all: true })).paths).toEqual([]);
  expect(JSON.stringify(state.records.progress).length / 201).toBeLessThan(150);
});

test('a stand-in for a lost version differs in the same lines', () => {
  const fates = fc.array(fc.constantFrom('kept', 'kept', 'added', 'removed'), { minLength: 1, maxLength: 40 });
  const property = fc.property(fates, (lines) => {
    const without = (fate) => lines.flatMap((each, index) => (each === fate ? [] : [`line ${index}\n`])).join('');
    const [before, after] = [without('added'), without('removed')];
    const standIn = standInText(after, editsBetween(before, after));
    expect(changedLines(standIn, after).changed).toEqual(changedLines(before, after).changed);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  const long = Array.from({ length: 3000 }, (_, index) => `line ${index}\n`).join('');
  expect(editsBetween(long, long.replaceAll('7\n', '7!\n')).length).toBeLessThanOrEqual(50);
});
