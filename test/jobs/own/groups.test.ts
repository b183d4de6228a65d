import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { widthFor } from '../../../src/jobs/own/chunks.js';
import { bestOf } from '../../../src/jobs/own/tournament.js';
import { ownBench } from './bench.js';

const range = (length: number) => Array.from({ length }, (_, index) => index);
const jsonl = (rows: object[]) => rows.map((row) => JSON.stringify(row)).join('\n');

describe('reduce', () => {
  const config = {
    table: 't.jsonl',
    'group-by': 'shop',
    reduce: 'Add up {shop}:\n{items}',
    'batch-size': 3,
    output: 'o.jsonl',
  };
  const sales = (length: number) => jsonl(range(length).map((n) => ({ shop: n === 4 ? 2 : 1, text: `amount ${n}` })));
  const add = ({ user }) => `amount ${[...user.matchAll(/amount (\d+)/g)].reduce((sum, [, n]) => sum + Number(n), 0)}`;

  test('folds each group as a tree, and new rows cost only their branch', async () => {
    const bench = ownBench(config, { 't.jsonl': sales(28) });
    const first = await bench.night(add);
    expect(bench.lines('o.jsonl')).toEqual([
      { shop: 1, answer: 'amount 374' },
      { shop: 2, answer: 'amount 4' },
    ]);
    expect([first.rounds, first.requests.length]).toEqual([3, 14]);
    expect(first.requests[0].user).toMatch(/^Add up 1:\nshop: 1 \| text: amount 0\n/);
    expect(first.requests.at(-1)?.system).toContain('partial answers');
    bench.write({ 't.jsonl': sales(29) });
    expect((await bench.night(add)).requests).toHaveLength(2);
    expect(bench.lines('o.jsonl')[0].answer).toBe('amount 402');
    expect((await bench.night(add)).requests).toEqual([]);
  });

  test('finishes on the rows that were submitted, whatever happens to the table', async () => {
    const bench = ownBench(config, { 't.jsonl': sales(10) });
    const { requests } = await bench.disturbed(add, { 't.jsonl': sales(20).split('\n').slice(1).reverse().join('\n') });
    expect([requests.length, bench.lines('o.jsonl')[0].answer]).toEqual([5, 'amount 41']);
  });

  test('a group that fails says so, and the others are answered', async () => {
    const bench = ownBench(config, { 't.jsonl': sales(10) });
    await bench.night((request) =>
      request.user.includes('amount 9') ? { kind: 'refused', message: 'No.' } : add(request),
    );
    expect(bench.lines('o.jsonl')).toEqual([
      { shop: 1, error: 'refused: No. The request held 3 rows, the first t.jsonl row 8 and the last t.jsonl row 10.' },
      { shop: 2, answer: 'amount 4' },
    ]);
  });

  test('a group that comes overnight is not passed over, and one that goes has no line', async () => {
    const bench = ownBench(config, { 't.jsonl': sales(5) });
    await bench.disturbed(add, { 't.jsonl': sales(5).replace('"shop":2', '"shop":3') });
    expect(bench.lines('o.jsonl')).toEqual([
      { shop: 1, answer: 'amount 6' },
      { shop: 3, error: expect.stringContaining('not asked yet') },
    ]);
    expect(bench.warnings).toEqual([expect.stringContaining('1 group changed after the submit')]);
  });

  test('a trial beside the full run leaves the output to the full run', async () => {
    const bench = ownBench(config, { 't.jsonl': sales(5) });
    const { tasks } = await bench.job().gather([]);
    await bench.job({}, { limit: 1 }).gather(tasks);
    expect(bench.records.sheets.work.groups.map(({ name }) => name)).toEqual(['1', '2']);
  });

  test('a request holds as many rows as fit', () => {
    expect(widthFor(Array(500).fill('x'.repeat(992)), (text) => text.length, Infinity)).toBe(150);
    expect(widthFor(Array(5).fill('x'.repeat(200_000)), (text) => text.length, 50)).toBe(2);
  });
});

describe('rank', () => {
  const config = { table: 't.csv', rank: 'highest first', 'batch-size': 10, output: 'o.jsonl' };
  const table = (scores: number[]) => `text\n${scores.map((score) => `"score\n${score}"`).join('\n')}`;
  const scores = range(100).map((n) => (n * 37) % 100);
  const judge = ({ user }) => ({
    order: [...user.matchAll(/^\[(\d+)\] score (\d+)$/gm)].sort((a, b) => b[2] - a[2]).map(([, n]) => Number(n)),
  });
  const ranked = (bench) => bench.lines('o.jsonl').map(({ rank, text }) => [rank, Number(text.slice(6))]);

  test.each([
    [{}, range(100).map((n) => [n + 1, 99 - n])],
    [
      { top: 2 },
      [
        [1, 99],
        [2, 98],
      ],
    ],
    [
      { bottom: 2 },
      [
        [99, 1],
        [100, 0],
      ],
    ],
  ])('orders a hundred rows, ten to a request, in three rounds at most (%o)', async (pick, expected) => {
    const bench = ownBench({ ...config, ...pick }, { 't.csv': table(scores) });
    expect((await bench.night(judge)).rounds).toBeLessThanOrEqual(3);
    expect(ranked(bench)).toEqual(expected);
    bench.write({ 't.csv': table(scores.toReversed()) });
    expect((await bench.night(judge)).requests).toEqual([]);
    expect(ranked(bench)).toEqual(expected);
  });

  test('an order that repeats, omits or invents rows loses none, twins included', async () => {
    const bench = ownBench(config, { 't.csv': table([...scores, 5, 5]) });
    const { rounds } = await bench.night(() => ({ order: [2, 2, 0, 99, -1, 1.5] }));
    expect(
      ranked(bench)
        .map(([, score]) => score)
        .sort(),
    ).toEqual([...scores, 5, 5].sort());
    expect(rounds).toBeLessThanOrEqual(4);
    expect(bench.warnings).toEqual([expect.stringContaining('left a row out')]);
  });

  test('rows removed or added overnight shift no other row', async () => {
    const bench = ownBench(config, { 't.csv': table([1, 3, 2]) });
    await bench.disturbed(judge, { 't.csv': table([9, 2, 1]) });
    expect(ranked(bench)).toEqual([
      [1, 2],
      [2, 1],
      [undefined, 9],
    ]);
  });

  test('a top that was picked while rows were away says so, and is picked again when they are back', async () => {
    const bench = ownBench({ ...config, top: 2 }, { 't.csv': table(range(50)) });
    await bench.disturbed(judge, { 't.csv': table(range(30)) });
    expect(bench.warnings).toContainEqual(expect.stringContaining('the rows changed after the submit'));
    bench.write({ 't.csv': table(range(50)) });
    expect((await bench.night(judge)).requests).toHaveLength(1);
    expect(ranked(bench)).toEqual([
      [1, 49],
      [2, 48],
    ]);
    expect((await bench.job({ top: 2 }).gather([])).tasks).toEqual([]);
  });

  test('a request that fails names its rows', async () => {
    const bench = ownBench(config, { 't.csv': table([1, 2]) });
    const { failed } = await bench.night(() => ({ kind: 'refused', message: 'No' }));
    expect(failed[0].message).toBe('No. The request held 2 rows, the first t.csv row 1 and the last t.csv row 2.');
  });

  test('each group has its own ranks', async () => {
    const bench = ownBench(
      { ...config, 'group-by': 'team', prompt: 'score {n}', top: 1 },
      { 't.csv': 'team,n\na,1\nb,5\na,2\n' },
    );
    await bench.night(judge);
    expect(bench.lines('o.jsonl')).toEqual([
      { team: 'a', n: '2', rank: 1 },
      { team: 'b', n: '5', rank: 1 },
    ]);
  });

  test('the tournament is exact for any size, width and pick', async () => {
    const rows = fc.uniqueArray(fc.integer(), { maxLength: 150, size: 'max' });
    const property = fc.asyncProperty(
      rows,
      fc.integer({ min: 2, max: 12 }),
      fc.integer({ min: 1, max: 160 }),
      async (all, width, wanted) => {
        const steps = new Set();
        async function order(step: string, heat: number[]) {
          if (steps.has(step) || heat.length > width) throw new Error(`bad heat ${step}`);
          steps.add(step);
          return heat.toSorted((a, b) => b - a);
        }
        expect(await bestOf(all, wanted, { width, judge: order })).toEqual(
          all.toSorted((a, b) => b - a).slice(0, wanted),
        );
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 150 });
  });
});
