import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { cancel } from '../../src/commands/cancel.js';
import { plan } from '../../src/commands/plan.js';
import { status } from '../../src/commands/status.js';
import { createStage } from './stage.js';

const paths = (items: { path: string }[]) => items.map(({ path }) => path);

test('money that answers leave unspent sends the waiting work the same night', async () => {
  const stage = await createStage();
  stage.write('a', 'b', 'c', 'd', 'e');
  const planned = await plan(stage.host({ maxCost: 0.11 }));
  const reports = await stage.night({ maxCost: 0.11 });
  expect(paths(planned.deferred)).toEqual(['src/c.ts', 'src/d.ts', 'src/e.ts']);
  expect(reports[0].deferred).toEqual(planned.deferred);
  expect(reports.map(({ requests }) => requests)).toEqual([2, 2, 1, 0]);
});

test('the ceiling holds when every answer runs to its limit, and a follow-up goes ahead of new work', async () => {
  const stage = await createStage();
  stage.write('bug', 'c', 'd');
  stage.model.verbose = true;
  const last = (await stage.night({ maxCost: 0.05 })).at(-1);
  expect(last).toMatchObject({ inFlight: [], deferred: [{ path: 'src/bug.ts' }, { path: 'src/c.ts' }, {}] });
  for (const _ of [2, 3, 4]) {
    const before = stage.model.dollars;
    await stage.night({ maxCost: 0.05 });
    expect(stage.model.dollars - before).toBeLessThanOrEqual(0.05);
  }
  expect(stage.model.paid.map(({ step, path }) => `${step} ${path}`)).toEqual([
    'find src/bug.ts',
    'verify src/bug.ts',
    'find src/c.ts',
    'find src/d.ts',
  ]);
});

test.each([
  ['budget-too-small', {}, { maxCost: 0.001 }],
  ['unknown-price', {}, { model: 'claude-unheard-of' }],
  ['unknown-price', { 'verify-model': 'claude-unheard-of' }, {}],
  ['missing-key', { 'verify-model': 'gpt-6-luna' }, {}],
])('%s is refused with nothing spent or saved (%o %o)', async (code, config, inputs) => {
  const stage = await createStage();
  stage.config = config;
  stage.write('a');
  expect((await stage.submit(inputs)).error?.code).toBe(code);
  expect([stage.providers.batches, stage.shelf.saves]).toEqual([[], 0]);
});

test("a mistyped model in the user's own job leaves no work for a collect to send with another", async () => {
  const stage = await createStage();
  stage.config = { jobs: { sum: { files: ['README.md'], prompt: 'Sum up {content}', output: 'out.csv' } } };
  expect((await stage.submit({ model: 'claude-typo' })).error?.code).toBe('unknown-price');
  expect(await stage.collect()).toMatchObject({ status: 'idle', requests: 0 });
});

test('work that would outgrow the store is refused before any spend, with a pointer to the CLI', async () => {
  const stage = await createStage();
  stage.write('a', 'b', 'c');
  stage.shelf.limit = 1500;
  expect((await stage.submit()).error).toEqual({ code: 'state-too-large', message: expect.stringContaining('CLI') });
  expect(stage.providers.batches).toEqual([]);
});

test("one job's submit does not pay for another's waiting work", async () => {
  const stage = await createStage();
  stage.write('a', 'b');
  stage.model.verbose = true;
  await stage.night({ maxCost: 0.05 });
  const report = await stage.submit({ jobs: ['security'], since: '7d' });
  expect([report.sent.map(({ job }) => job), paths(report.deferred)]).toEqual([['security', 'security'], ['src/b.ts']]);
});

test('cancelled work is not sent again until it is asked for again', async () => {
  const stage = await createStage();
  stage.write('a', 'b');
  await stage.submit({ maxCost: 0.05 });
  expect(await status(stage.host())).toMatchObject({ status: 'pending', inFlight: [{ requests: 1 }], deferred: [{}] });

  const reports = [await cancel(stage.host()), ...(await stage.night())];
  expect(reports.flatMap(({ failed }) => failed.map(({ path, reason }) => `${path} ${reason}`))).toEqual([
    'src/b.ts cancelled',
    'src/a.ts cancelled',
  ]);
  expect([reports.filter(({ error }) => error), stage.model.paid]).toEqual([[], []]);
  await stage.night({ all: true });
  expect(stage.model.paidPaths()).toEqual(['src/a.ts', 'src/b.ts']);
});

test('an answer that came before the cancel is kept, and its next round waits for a submit', async () => {
  const stage = await createStage();
  stage.write('bug');
  await stage.submit();
  stage.providers.endBatches();
  await cancel(stage.host());
  expect(await stage.collect()).toMatchObject({ requests: 0, failed: [], deferred: [{ path: 'src/bug.ts' }] });
  await stage.night();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
});

test('what a dropped attempt spent counts, even when the re-run would have chosen other work', async () => {
  const stage = await createStage();
  stage.config = { 'max-batch-size': 1 };
  stage.write('a', 'bug', 'c');
  await stage.submit({ maxCost: 0.11 });
  stage.providers.batches[0].end();
  const [before, rerunSince] = [stage.shelf.bytes, stage.clock.now()];
  expect(paths((await stage.collect()).sent)).toEqual(['src/c.ts']);

  stage.model.verbose = true;
  stage.providers.endBatches();
  stage.shelf.bytes = before;
  await stage.collect({}, { rerunSince });
  await stage.drain();
  expect(stage.model.dollars).toBeLessThanOrEqual(0.11);
  await stage.night();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/a.ts', 'src/bug.ts', 'src/c.ts'], ['src/bug.ts']]);
});

async function outgrow() {
  const stage = await createStage();
  stage.config = { jobs: { review: {}, sum: { files: ['README.md'], prompt: 'Sum up {content}', output: 'out.csv' } } };
  stage.shelf.limit = 20_000;
  stage.model.script = ({ user }) =>
    user.startsWith('Sum') ? { answer: randomBytes(30_000).toString('hex') } : undefined;
  await stage.submit({ jobs: ['sum'] });
  stage.providers.endBatches();
  expect((await stage.collect()).error?.code).toBe('state-too-large');
  return stage;
}

test('answers that outgrow the store hold up no other work, and are read where there is room', async () => {
  const stage = await outgrow();
  stage.write('bug');
  await stage.submit({ jobs: ['review'] });
  for (const _ of [1, 2]) {
    stage.providers.endBatches();
    expect(await stage.collect()).toMatchObject({
      status: 'pending',
      warnings: [expect.stringContaining('too large')],
    });
  }
  expect(stage.posted()).toEqual(['src/bug.ts']);
  expect(stage.server.calls.filter(({ line }) => line.endsWith('/results'))).toHaveLength(3);
  stage.shelf.limit = Infinity;
  expect(await stage.collect()).toMatchObject({ status: 'done', files: ['out.csv'], requests: 0 });
});

test('a re-run leaves answers that outgrow the store at the provider too, and never buys them again', async () => {
  const stage = await outgrow();
  stage.shelf.bytes = undefined;
  stage.write('bug');
  expect((await stage.submit({}, { rerunSince: stage.clock.now() })).error?.code).toBe('state-too-large');
  await stage.night();
  expect(stage.posted()).toEqual(['src/bug.ts']);
  stage.clock.pass(8 * 24);
  await stage.collect();
  expect(await stage.submit()).toMatchObject({ status: 'idle', requests: 0 });
  stage.shelf.limit = Infinity;
  expect(await stage.collect()).toMatchObject({ status: 'done', files: ['out.csv'] });
  expect(stage.model.paidPaths('custom')).toHaveLength(1);
});

test('answers that never found room are reported, not bought again', async () => {
  const stage = await outgrow();
  stage.providers.batches[0].lose();
  stage.clock.pass(30 * 24);
  expect(await stage.collect()).toMatchObject({ requests: 0, failed: [{ message: expect.stringContaining('fit') }] });
});
