import { describe, expect, test, vi } from 'vitest';
import { run } from '../../src/commands/run.js';
import { openSources } from '../../src/source/open.js';
import type { Call } from '../support/http.js';
import type { Mishap } from '../support/model.js';
import { CREATE, createStage } from './stage.js';

describe.each(['anthropic', 'openai'] as const)('on %s', (provider) => {
  test.each([
    ['its reply is lost', true],
    ['it never happens', false],
  ])('a create is bought once when %s', async (_, isMade) => {
    const stage = await createStage(provider);
    stage.write('bug');
    stage.server.once(CREATE, async (act) => {
      if (isMade) await act();
      return 'drop';
    });
    expect((await stage.night()).map(({ error }) => error).filter(Boolean)).toEqual([]);
    expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
  });

  test('a re-run, whose state is gone, takes the answers of the first attempt', async () => {
    const stage = await createStage(provider);
    stage.write('bug');
    const rerunSince = stage.clock.now();
    await stage.submit();
    stage.shelf.bytes = undefined;
    expect((await stage.submit({}, { rerunSince })).requests).toBe(0);
    const reports = await stage.drain();
    expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
    expect(reports.reduce((sum, { cost }) => sum + cost, 0)).toBeCloseTo(stage.model.dollars, 5);
  });

  test('each mishap is retried or reported, as its kind asks', async () => {
    const stage = await createStage(provider);
    const always = (mishap: Mishap) => Array(9).fill(mishap);
    const fates: Record<string, Mishap[]> = {
      ...{ flaky: ['overloaded'], late: ['expired'], wordy: ['cut'], chatty: ['garbled'] },
      ...{ down: always('overloaded'), huge: always('invalid'), touchy: always('refusal'), mute: always('garbled') },
    };
    const nameOf = (path = '') => path.slice(4, -3);
    stage.write(...Object.keys(fates));
    stage.model.script = ({ path }) => ({ fail: fates[nameOf(path)].shift() });

    const failed = (await stage.night()).flatMap((report) => report.failed);
    expect(Object.fromEntries(failed.map(({ path, reason }) => [nameOf(path), reason]))).toEqual({
      down: 'unavailable',
      huge: 'invalid',
      touchy: 'refused',
      mute: 'malformed',
    });
    const tries = (name: string) => stage.providers.sent().filter(({ path }) => nameOf(path) === name);
    expect(Object.keys(fates).map((name) => tries(name).length)).toEqual([2, 2, 2, 2, 3, 1, 1, 3]);
    expect(tries('wordy').map(({ maxTokens }) => maxTokens)).toEqual([8000, 16_000]);
    expect(stage.github.dashboards()[0].body).toContain('src/touchy.ts');
  });

  test('a batch that a gateway finds too large goes again in halves, down to the request that is at fault', async () => {
    const stage = await createStage(provider);
    stage.write('a', 'b', 'c', 'huge');
    const isRefused = ({ method, body }: Call) => method === 'POST' && body.includes('src/huge.ts');
    for (const _ of [1, 2, 3]) stage.server.once(isRefused, () => ({ status: 413, body: 'Request Entity Too Large' }));
    expect(await stage.submit()).toMatchObject({ requests: 3, error: { message: expect.stringContaining('413') } });
    expect(stage.providers.batches.map(({ requests }) => requests.length)).toEqual([2, 1]);
  });

  const page = { body: '<html>Maintenance</html>', headers: { 'content-type': 'text/html' } };
  const batch = /^GET .*\/batches\/[^/]+$/;
  test.each([
    ['the list', /^GET .*\/batches$/, page],
    ['a batch', batch, page],
    ['a batch, as a 404', batch, { ...page, status: 404 }],
    ['a batch, as an empty 404', batch, { status: 404 }],
    ['a batch, as a 404 in JSON', batch, { status: 404, body: { message: 'No route matched.' } }],
    ['the results', /\/(results|content)$/, page],
    ...(provider === 'openai' ? [['the files, as a 404', /^GET .*\/files\//, { ...page, status: 404 }] as const] : []),
  ])("a proxy's page in place of %s fails the step, and buys nothing again", async (_, route, reply) => {
    const stage = await createStage(provider);
    stage.write('fine');
    let isDown = true;
    const breakNext = () =>
      stage.server.once(route, (act) => {
        if (!isDown) return act();
        breakNext();
        return reply;
      });
    breakNext();
    stage.server.once(CREATE, (act) => act().then(() => 'drop'));
    await stage.submit();
    expect((await stage.drain())[0].error?.message).toContain('proxy');
    isDown = false;
    await stage.drain();
    expect(stage.model.paidPaths()).toEqual(['src/fine.ts']);
  });

  test('a batch that the provider has lost is sent again, with a word about the key', async () => {
    const stage = await createStage(provider);
    stage.write('bug');
    await stage.submit();
    stage.providers.batches[0].lose();
    const [{ warnings }] = await stage.drain();
    expect(warnings.join()).toMatch(/key.*workspace/);
    expect(stage.posted()).toEqual(['src/bug.ts']);
  });

  test('results are deleted at the provider a week after they were read, and no sooner', async () => {
    const stage = await createStage(provider);
    const deletes = () => stage.server.calls.filter(({ method }) => method === 'DELETE').length;
    stage.write('fine');
    await stage.night();
    const inputs = provider === 'openai' ? 1 : 0;
    stage.clock.pass(5 * 24);
    await stage.collect();
    expect(deletes()).toBe(inputs);
    stage.clock.pass(2 * 24);
    await stage.collect();
    const afterAWeek = deletes();
    await stage.collect();
    expect([afterAWeek > inputs, deletes()]).toEqual([true, afterAWeek]);
  });
});

test('a refusal gets one try on the fallback model', async () => {
  const stage = await createStage();
  stage.config = { 'fallback-model': 'claude-opus-5-5', verify: false };
  stage.write('bug');
  stage.model.script = ({ model }) => (model === 'claude-opus-5-5' ? undefined : { fail: 'refusal' });
  await stage.night();
  expect(stage.model.paid.map(({ model }) => model)).toEqual(['claude-sonnet-5-5', 'claude-opus-5-5']);
  expect(stage.posted()).toEqual(['src/bug.ts']);
});

test('an account out of credit keeps its work, however long, and uses up no try', async () => {
  const stage = await createStage();
  stage.write('bug');
  stage.model.script = () => ({ fail: 'no-credit' });
  await stage.submit();
  for (const _ of [1, 2, 3, 4, 5, 6, 7, 8]) {
    stage.providers.endBatches();
    expect(await stage.collect()).toMatchObject({ status: 'pending', failed: [] });
  }
  stage.clock.onSleep = stage.providers.endBatches;
  expect(await run(stage.host())).toMatchObject({ error: { code: 'out-of-credit' }, failed: [] });
  expect(stage.github.dashboards()[0].body).toContain('out of credit');
  stage.model.script = () => undefined;
  await stage.night();
  expect(stage.posted()).toEqual(['src/bug.ts']);
  expect(stage.github.dashboards()[0].body).not.toContain('out of credit');
});

test('a batch over the queue limit goes again in smaller parts, one after another', async () => {
  const stage = await createStage('openai');
  stage.write('a', 'b', 'c', 'd', 'e');
  await stage.submit();
  stage.providers.batches[0].fail('token_limit_exceeded');
  const reports = await stage.drain();
  expect(reports.map(({ requests }) => requests)).toEqual([3, 2, 0]);
  expect(stage.model.paidPaths()).toHaveLength(5);
});

test('a submit whose every item fails ends red with the commonest error, once', async () => {
  const stage = await createStage();
  stage.write('a', 'b', 'c');
  stage.model.script = ({ path }) => ({ fail: path === 'src/a.ts' ? 'refusal' : 'invalid' });
  const { error } = (await stage.night())[1];
  expect(error).toEqual({ code: 'all-failed', message: expect.stringMatching(/3 items.*prompt is too long/) });
  expect((await stage.collect()).status).toBe('idle');
});

test('nothing is bought when the state cannot be saved, and the work is not passed over', async () => {
  const stage = await createStage();
  stage.write('bug');
  stage.shelf.failsFrom = 0;
  expect(await stage.submit()).toMatchObject({ status: 'failed', requests: 0, inFlight: [] });
  expect(stage.providers.batches).toEqual([]);
  stage.shelf.failsFrom = Infinity;
  await stage.night();
  expect(stage.posted()).toEqual(['src/bug.ts']);
});

test('a batch whose id cannot be saved is found again, and nothing is posted from unsaved state', async () => {
  const stage = await createStage();
  stage.config = { verify: false };
  stage.write('bug');
  stage.shelf.failsFrom = 1;
  expect(await stage.night()).toMatchObject([
    { status: 'failed', requests: 1 },
    { status: 'failed', requests: 0 },
  ]);
  expect(stage.posted()).toEqual([]);
  stage.shelf.failsFrom = Infinity;
  await stage.drain();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
});

test('work in flight survives a change of provider; without its key, it waits and the rest goes on', async () => {
  const stage = await createStage();
  stage.write('bugOld');
  await stage.submit();
  stage.keys = ['openai'];
  stage.write('bugNew');
  expect((await stage.night())[1].error?.code).toBe('missing-key');
  await stage.drain();
  expect(stage.posted()).toEqual(['src/bugNew.ts']);

  stage.keys = ['anthropic', 'openai'];
  stage.config = { provider: 'openai' };
  await stage.drain();
  expect(stage.posted()).toEqual(['src/bugNew.ts', 'src/bugOld.ts']);
  expect(stage.model.paidPaths()).toEqual(stage.posted());
});

test("a collect goes on with the submit's own model", async () => {
  const stage = await createStage();
  stage.write('bug');
  await stage.night({ model: 'claude-opus-5-5' });
  expect(stage.model.paid.map(({ model }) => model)).toEqual(['claude-opus-5-5', 'claude-opus-5-5']);
});

test('a waiting collect backs off from a second, and rides out a failed look', async () => {
  const stage = await createStage();
  stage.config = { verify: false };
  stage.write('fine');
  await stage.submit();
  const waits: number[] = [];
  stage.clock.onSleep = (wait) => waits.push(wait) === 4 && stage.providers.endBatches();
  stage.server.once(/^GET .*\/batches\//, () => ({ status: 500, headers: { 'x-should-retry': 'false' } }));
  expect((await stage.collect({ waitMinutes: 5 }, { site: undefined })).status).toBe('done');
  expect(waits).toEqual([1000, 1500, 2250, 3375]);
});

test('a re-run on the next morning takes the changes that its first attempt took', async () => {
  const stage = await createStage();
  stage.write('bug');
  stage.clock.pass(20);
  const rerunSince = stage.clock.now();
  await stage.submit();
  stage.clock.pass(9);
  stage.shelf.bytes = undefined;
  await stage.submit({}, { rerunSince });
  await stage.drain();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
});

test('a batch that never ends is cancelled after 30 days, and its work is sent again', async () => {
  const stage = await createStage('openai');
  stage.write('fine');
  await stage.submit();
  stage.clock.pass(29 * 24);
  expect(await stage.collect()).toMatchObject({ status: 'pending', requests: 0 });
  stage.clock.pass(2 * 24);
  expect(await stage.collect()).toMatchObject({ requests: 1, warnings: [expect.stringContaining('has not ended')] });
  await stage.drain();
  expect(stage.model.paidPaths()).toEqual(['src/fine.ts']);
});

test('a waiting collect does not buy a batch again because its results were missing for some seconds', async () => {
  const stage = await createStage();
  stage.write('fine');
  await stage.submit();
  stage.providers.endBatches();
  const until = stage.clock.now() + 45_000;
  const fallShort = () =>
    stage.server.once(/\/results$/, (act) => {
      if (stage.clock.now() > until) return act();
      fallShort();
      return { status: 200, body: '' };
    });
  fallShort();
  expect(await stage.collect({ waitMinutes: 5 })).toMatchObject({ status: 'done', requests: 0 });
});

test('an include that matches no file warns, and passes over no change', async () => {
  const stage = await createStage();
  await stage.night();
  stage.write('a');
  expect((await stage.submit({ include: ['scr/**'] })).warnings).toEqual([expect.stringContaining('matches no file')]);
  expect((await stage.submit()).sent).toEqual([{ job: 'review', path: 'src/a.ts' }]);
  stage.write('b');
  expect(await stage.submit({ include: ['README.md'] })).toMatchObject({ requests: 0, warnings: [] });
});

test('creates that were refused for want of credit do not make the next hiccup an outage', async () => {
  const stage = await createStage();
  stage.write('fine');
  const error = { type: 'billing_error', message: 'Add credit.' };
  for (const _ of [1, 2, 3]) {
    stage.server.once(CREATE, () => ({ status: 402, body: { error } }));
    expect((await stage.submit()).error?.code).toBe('out-of-credit');
  }
  stage.server.once(CREATE, () => ({ status: 500 }));
  expect((await stage.collect()).status).toBe('pending');
});

test('a model that retires overnight gets no second round, and its paid answers wait for another', async () => {
  const stage = await createStage();
  stage.write('bug');
  await stage.submit();
  stage.providers.anthropic.models.set('claude-sonnet-5-5', { lifecycle: 'retired' });
  expect(await stage.drain()).toMatchObject([{ error: { code: 'unusable-model' }, requests: 0, failed: [] }]);
  stage.config = { model: 'claude-opus-5-5' };
  await stage.drain();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
});

test('a re-run keeps to its own commit, unless a later one has been submitted', async () => {
  const stage = await createStage();
  stage.write('a');
  const [checkout, rerunSince] = [stage.repository.checkout(), stage.clock.now()];
  const remote = { token: 'token', serverUrl: stage.server.origin, branch: 'main' };
  const rerun = { rerunSince, openSources: () => openSources({ cwd: checkout, env: stage.host().env, remote }) };
  await stage.submit();
  stage.shelf.bytes = undefined;
  stage.repository.commit({ 'AGENTS.md': 'Check for null.\n' });
  await stage.submit({}, rerun);
  await stage.drain();
  expect(stage.model.paidPaths()).toEqual(['src/a.ts']);

  stage.repository.commit({ 'src/a.ts': 'export const a = 1;\n' });
  await stage.night();
  expect(await stage.submit({}, rerun)).toMatchObject({ status: 'idle', deferred: [], warnings: [] });
});

test('a re-run that left no note is found by the next run that would buy, and by no other', async () => {
  const stage = await createStage();
  stage.write('bug');
  const since = stage.clock.now();
  await stage.submit();
  stage.shelf.bytes = undefined;
  const losses = vi.fn(async () => [{ since, until: since + 60_000 }]);
  stage.losses = losses;
  await stage.drain();
  expect(losses).not.toHaveBeenCalled();
  await stage.night();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);

  losses.mockRejectedValue(new Error('GitHub is down.'));
  stage.write('fine');
  expect(await stage.submit()).toMatchObject({ requests: 1, warnings: [expect.stringContaining('re-run')] });
});

test('a submit warns of a batch that no collect has read for a week', async () => {
  const stage = await createStage();
  stage.write('fine');
  expect((await stage.submit()).warnings).toEqual([]);
  stage.clock.pass(8 * 24);
  expect((await stage.submit()).warnings).toEqual([expect.stringContaining('No collect has read 1 batch')]);
});
