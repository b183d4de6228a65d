import { getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { ask, BOTH, benchFor, CREATE, errorOf, numbered, POLL } from './bench.js';

const HOUR = { batchWindowSeconds: 3600 };

describe.concurrent.for(BOTH)('%s', (vendor) => {
  test('calls share a batch for each model, and each gets its own answer', async (context) => {
    const { client, sizes, models, Sdk } = await benchFor(vendor, context);
    const one = client();
    expect(one).toBeInstanceOf(Sdk);
    const answers = numbered(7).map((text, index) => ask(one, text, { model: models[index % 2] }));
    expect(await Promise.all(answers)).toEqual(numbered(7, 'Q'));
    expect(sizes()).toEqual([4, 3]);
  });

  test('a full batch goes at once, and the rest when flushed', async (context) => {
    const { client, sizes } = await benchFor(vendor, context);
    const one = client({ ...HOUR, batchSize: 3 });
    const answers = numbered(7).map((text) => ask(one, text));
    await Promise.all(answers.slice(0, 6));
    expect(sizes()).toEqual([3, 3]);
    await one.flush();
    expect(sizes()).toEqual([3, 3, 1]);
    expect(await answers[6]).toBe('Q6');
    await one.flush();
  });

  test('chains advance together, and a retried call joins the next step', async (context) => {
    const { client, sizes, model } = await benchFor(vendor, context);
    let overloads = 1;
    model.script = ({ user }) => (user === 'q0' && overloads-- > 0 ? { fail: 'overloaded' } : { answer: `${user}+` });
    const one = client({ batchWindowSeconds: 0.5 });
    const answers = await Promise.all(numbered(5).map(async (text) => ask(one, await ask(one, text))));
    expect(answers).toEqual(numbered(5).map((text) => `${text}++`));
    expect(sizes()).toEqual([5, 5, 1]);
  });

  test('identical calls are sampled separately, together or in turn', async (context) => {
    const { client, model, stateDir } = await benchFor(vendor, context);
    for (const one of [client(), client({ stateDir })]) {
      let count = 0;
      model.script = () => ({ answer: ++count });
      const together = await Promise.all([ask(one, 'roll'), ask(one, 'roll')]);
      expect([...together.sort(), await ask(one, 'roll'), await ask(one, 'roll')]).toEqual(['1', '2', '3', '4']);
      await one.close();
    }
  });

  test('close sends what has gathered, sees chains through, and refuses later calls', async (context) => {
    const { client, Base } = await benchFor(vendor, context);
    const one = client(HOUR);
    const chain = ask(one, 'a').then((first) => ask(one, `${first}b`));
    await Promise.all([one.close(), one.close()]);
    expect(one.usage).toMatchObject({ answered: 2, pending: 0 });
    expect(await chain).toBe('AB');
    const error = await errorOf(ask(one, 'late'));
    expect(error).toBeInstanceOf(Base);
    expect(error.message).toContain('has been closed');
  });

  test('a body is taken as it was when the call was made', async (context) => {
    const { client } = await benchFor(vendor, context);
    const messages = [{ role: 'user', content: 'before' }];
    const answer = ask(client(), '', { messages });
    await Promise.resolve();
    await Promise.resolve();
    messages[0].content = 'after';
    expect(await answer).toBe('BEFORE');
  });

  test('half a surrogate pair does not spoil the batch', async (context) => {
    const one = (await benchFor(vendor, context)).client();
    expect(await Promise.all([ask(one, 'a\ud83d'), ask(one, '😀\\ud83d')])).toEqual(['A\ufffd', '😀\\UD83D']);
  });

  test('a call aborted in its window is never sent', async (context) => {
    const { client, paid, Sdk } = await benchFor(vendor, context);
    const one = client(HOUR);
    const [gone, kept] = [new AbortController(), new AbortController()];
    const aborted = numbered(20).map((text) => errorOf(ask(one, text, { signal: gone.signal })));
    const answer = ask(one, 'kept', { signal: kept.signal });
    await vi.waitFor(() => expect(one.usage.pending).toBe(21));
    expect(getEventListeners(gone.signal, 'abort')).toHaveLength(1);
    gone.abort();
    aborted.push(errorOf(ask(one, 'too late', { signal: gone.signal })));
    for (const error of await Promise.all(aborted)) expect(error).toBeInstanceOf(Sdk.APIUserAbortError);
    await one.close();
    expect([await answer, paid()]).toEqual(['KEPT', ['kept']]);
    expect(getEventListeners(kept.signal, 'abort')).toEqual([]);
  });

  test('a batch whose calls are all aborted is cancelled', async (context) => {
    const bench = await benchFor(vendor, context);
    bench.isStalled = true;
    const one = bench.client();
    const controller = new AbortController();
    const aborted = errorOf(ask(one, 'a', { signal: controller.signal }));
    await one.flush();
    controller.abort();
    expect(await aborted).toBeInstanceOf(bench.Sdk.APIUserAbortError);
    await one.close();
    expect([bench.batches[0].ended, bench.paid()]).toEqual([true, []]);
  });

  test('a call made again after an abort takes the place of the one that is out', async (context) => {
    const bench = await benchFor(vendor, context);
    bench.isStalled = true;
    const one = bench.client({ stateDir: bench.stateDir });
    const controller = new AbortController();
    const aborted = errorOf(Promise.all(['a', 'b'].map((text) => ask(one, text, { signal: controller.signal }))));
    await one.flush();
    controller.abort();
    await aborted;
    bench.isStalled = false;
    expect([await ask(one, 'a'), await ask(one, 'b'), bench.sizes()]).toEqual(['A', 'B', [2]]);
    await one.close();
  });

  test('withOptions shares the batch, unless it changes who pays', async (context) => {
    const { client, sizes, Sdk, Client } = await benchFor(vendor, context);
    const one = client();
    const patient = one.withOptions({ timeout: 1, maxRetries: 0 });
    expect(patient).toBeInstanceOf(Client);
    const stranger = errorOf(ask(one.withOptions({ apiKey: 'another' }), 'c'));
    expect(await Promise.all([ask(one, 'a'), ask(patient, 'b')])).toEqual(['A', 'B']);
    expect(await stranger).toBeInstanceOf(Sdk.AuthenticationError);
    expect([sizes(), patient.usage.calls]).toEqual([[2], 3]);
    expect(() => one.withOptions({ maxCost: 1 })).toThrow('withOptions cannot change maxCost');
  });

  test('a client works behind a proxy', async (context) => {
    const wrapped = new Proxy((await benchFor(vendor, context)).client(), {});
    const answer = ask(wrapped, 'a');
    await wrapped.close();
    expect([await answer, wrapped.usage.answered]).toEqual(['A', 1]);
  });

  test('other methods pass through', async (context) => {
    const { client, models, sizes } = await benchFor(vendor, context);
    expect([(await client().models.retrieve(models[0])).id, sizes()]).toEqual([models[0], []]);
  });

  test('usage and events tell the bill, and a handler that throws loses nothing', async (context) => {
    const { client, model, models, batches } = await benchFor(vendor, context);
    model.verbose = true;
    const [events, logger] = [[], { error: vi.fn(), warn() {}, info() {}, debug() {} }];
    const onEvent = (event) => {
      events.push(event);
      throw new Error('Broken handler');
    };
    const one = client({ onEvent, logger });
    await Promise.all(['seven..', 'fourteen......'].map((text) => ask(one, text, { model: models[1] })));
    const cost = (6 * 1 + 200 * 5) / 1e6;
    expect(model.dollars).toBeCloseTo(cost, 9);
    const counts = { calls: 2, answered: 2, pending: 0, failed: 0, replayed: 0, batches: 1 };
    expect(one.usage).toEqual({ ...counts, inputTokens: 6, outputTokens: 200, cost, unpriced: [] });
    expect(events).toEqual([
      { type: 'sent', batchId: batches[0].id, model: models[1], requests: 2 },
      { type: 'ended', batchId: batches[0].id, answered: 2, unanswered: 0, cost },
    ]);
    await one.close();
    expect(logger.error).toHaveBeenCalledTimes(2);
  });

  test('maxCost is never passed, and the calls beyond it reject', async (context) => {
    const { client, model, models, Base } = await benchFor(vendor, context);
    model.verbose = true;
    const one = client({ maxCost: 0.005 });
    const ends = await Promise.allSettled(numbered(12).map((text) => ask(one, text, { model: models[1] })));
    const refused = ends.flatMap((end) => end.reason ?? []);
    expect(model.dollars).toBeLessThanOrEqual(0.005);
    // More than the worst cases alone would allow, since settled answers free what they did not cost.
    expect(model.paid.length).toBeGreaterThan(3);
    expect(refused).toHaveLength(12 - model.paid.length);
    expect(refused[0]).toBeInstanceOf(Base);
    expect(refused[0]).toMatchObject({ code: 'budget-too-small', message: expect.stringContaining('Raise maxCost') });
  });

  test('failed requests get three tries, invalid ones one, and each rejects alone', async (context) => {
    const { client, model, sent, Sdk } = await benchFor(vendor, context);
    model.script = ({ user }) => (user === 'fine' ? undefined : { fail: user });
    const one = client();
    const failing = ['invalid', 'overloaded', 'expired', 'no-credit'].map((text) => errorOf(ask(one, text)));
    expect(await ask(one, 'fine')).toBe('ok');
    const [invalid, overloaded, expired, broke] = await Promise.all(failing);
    expect(invalid).toBeInstanceOf(Sdk.BadRequestError);
    expect(invalid).toMatchObject({ requestID: 'req_0', message: expect.stringContaining('prompt is too long') });
    expect(overloaded).toBeInstanceOf(Sdk.InternalServerError);
    expect([expired.status, expired.message]).toEqual([500, expect.stringContaining('expired')]);
    expect(broke.message).toMatch(/quota|credit/);
    const tries = (text) => sent().filter(({ user }) => user === text).length;
    expect(['fine', 'invalid', 'overloaded', 'expired', 'no-credit'].map(tries)).toEqual([1, 1, 3, 3, 1]);
  });

  test('a cut-off answer comes back as it is', async (context) => {
    const { client, model, sizes } = await benchFor(vendor, context);
    model.script = () => ({ fail: 'cut', text: 'half of' });
    expect([await ask(client(), 'a'), sizes()]).toEqual(['hal', [1]]);
  });

  test('a create whose reply is lost is found, and one that failed is sent again', async (context) => {
    const { client, server, sizes } = await benchFor(vendor, context);
    const one = client();
    server.once(CREATE, (act) => act().then(() => 'drop'));
    expect(await ask(one, 'a')).toBe('A');
    server.once(CREATE, () => ({ status: 500, body: {} }));
    expect([await ask(one, 'b'), sizes()]).toEqual(['B', [1, 1]]);
  });

  test("somebody else's batch of the same calls is not taken for a lost one", async (context) => {
    const { client, server, sizes } = await benchFor(vendor, context);
    await ask(client(), 'same');
    server.once(CREATE, () => 'drop');
    expect([await ask(client(), 'same'), sizes()]).toEqual(['SAME', [1, 1]]);
  });

  test('an outage while waiting is sat out, with one warning', async (context) => {
    const { client, server, sizes, events } = await benchFor(vendor, context);
    for (let times = 0; times < 5; times++) server.once(POLL, () => ({ status: 503, body: {} }));
    expect([await ask(client({ maxRetries: 0 }), 'a'), sizes()]).toEqual(['A', [1]]);
    expect(events.map(({ type }) => type)).toEqual(['sent', 'warning', 'ended']);
  });

  test('a rejected key fails every batch at once', async (context) => {
    const { client, server, Sdk } = await benchFor(vendor, context);
    const one = client({ apiKey: 'wrong', batchSize: 1 });
    for (const error of await Promise.all(numbered(3).map((text) => errorOf(ask(one, text)))))
      expect(error).toBeInstanceOf(Sdk.AuthenticationError);
    expect(server.calls).toHaveLength(1);
  });
});

test.for([
  [{ batchSize: 0 }, 'batchSize should be a whole number from 1 up, not 0'],
  [{ batchWindowSeconds: '10' }, "batchWindowSeconds should be a number from 0 to 86400, not '10'"],
  [{ pollIntervalSeconds: 0 }, 'pollIntervalSeconds should be a number above 0'],
  [{ maxCost: Number.NaN }, 'maxCost should be a number of US dollars'],
  [{ stateDir: '' }, "stateDir should be a folder's path"],
  [{ prices: { mine: { input: 1 } } }, 'prices should be'],
  [{ completionWindow: 24 }, 'completionWindow should be a duration'],
  [{ max_cost: 1 }, 'Did you mean maxCost?'],
  [{ batchWindowMs: 1 }, 'Did you mean batchWindowSeconds?'],
])('%j is refused', async ([options, words], context) => {
  const { client, Base } = await benchFor('openai', context);
  expect(() => client(options)).toThrow(Base);
  expect(() => client(options)).toThrow(words);
});
