// What the engine relies on, checked against every adapter.
import { describe, expect, test } from 'vitest';
import type { Message } from '../../src/engine/model.js';
import type { Answer } from '../../src/engine/provider.js';
import type { Mishap } from '../support/model.js';
import { BATCH_SERVICES, read, rig, SERVICES } from './rig.js';

const CREATE = /^POST .*\/batches$/;
const DOWNLOAD = /^GET .*\/(results|content)$/;
const refusal = (status: number, error: object) => () => ({ status, body: { type: 'error', error } });

describe.each(SERVICES)('%s answers', (name) => {
  test('each request under its own id, with the text intact', async () => {
    const { world, ask } = await rig(name);
    world.model.script = ({ system, user }) => ({ text: `${system}: ${user}` });
    const users = ['plain', 'Größe 😀 "quoted"\r\n\u2028 \\ud800', 'half \ud83d a pair'];
    const results = await ask(...users.map((user) => ({ system: 'Echo', user, effort: 'max' as const })));
    expect(results.map(({ id, reply }) => [id, reply])).toEqual(
      users.map((user, at) => [
        `request-${at}`,
        { kind: 'answer', text: expect.stringContaining(`Echo: ${user.toWellFormed()}`) },
      ]),
    );
    expect(results.map(({ line }) => JSON.parse(line).custom_id)).toEqual(results.map(({ id }) => id));
  });

  test("in the user's schema, though the service would refuse it as written", async () => {
    const { world, model, ask } = await rig(name);
    const schema = {
      type: 'array',
      maxItems: 3,
      items: { $ref: '#/$defs/row' },
      $defs: {
        row: { properties: { score: { type: 'integer', minimum: 1 }, note: { type: 'string' } }, required: ['score'] },
      },
    };
    world.model.script = () => ({ answer: { value: [{ score: 2 }] } });
    const [{ reply }] = await ask({ schema });
    expect(model.restore?.(schema, JSON.parse((reply as Answer).text))).toEqual([{ score: 2 }]);
  });

  test('through a round of tools', async () => {
    const { world, ask } = await rig(name);
    const tools = [
      { name: 'add', description: 'Adds', input: { type: 'object', properties: { a: { type: 'number' } } } },
    ];
    const schema = { type: 'object', properties: { sum: { type: 'string' } }, required: ['sum'] };
    const base = { tools, schema, effort: 'medium' as const };
    world.model.script = ({ toolResults }) =>
      toolResults.length > 0
        ? { text: toolResults.join('|') }
        : { toolCalls: [1, 2].map((a) => ({ name: 'add', input: { a } })) };
    const [first] = await ask(base);
    const { text, toolCalls = [], native } = first.reply as Answer;
    expect(toolCalls.map(({ name, input }) => [name, input])).toEqual([
      ['add', { a: 1 }],
      ['add', { a: 2 }],
    ]);
    const user: Message[] = [
      { role: 'user', text: 'Hello' },
      { role: 'assistant', text, toolCalls, native },
      { role: 'tool', results: toolCalls.map(({ id }, at) => ({ id, text: `result ${at}`, isError: at === 1 })) },
    ];
    const [second] = await ask({ ...base, user });
    expect(second.reply).toEqual({ kind: 'answer', text: expect.stringMatching(/^result 0\|.*result 1$/) });
    expect(JSON.stringify(world.model.paid[1].body), 'the model is told the schema').toContain('sum');
  });

  test('with the tokens that were billed, the cached ones apart', async () => {
    const { world, ask } = await rig(name);
    world.model.script = () => ({ cache: { read: 30, write: 20 } });
    const [{ usage }] = await ask('word '.repeat(100));
    expect(usage).toEqual({ input: 93, output: 1, cacheRead: 30, cacheWrite: 20 });
  });

  test('or says why not, and whether that was billed', async () => {
    const { world, ask } = await rig(name);
    world.model.script = ({ user }) => ({ fail: user as Mishap });
    const results = await ask('overloaded', 'expired', 'invalid', 'no-credit', 'refusal', 'cut');
    expect(results.map(({ reply, usage }) => ['cause' in reply ? reply.cause : reply.kind, Boolean(usage)])).toEqual([
      ['transient', false],
      ['transient', false],
      ['invalid', false],
      ['no-credit', false],
      ['refused', true],
      ['cut', true],
    ]);
    expect(results[2].reply).toMatchObject({ message: expect.stringContaining('prompt is too long') });
  });
});

describe.each(BATCH_SERVICES)('a batch at %s', (name) => {
  test('runs, ends, and may be read twice', async () => {
    const { batches, create, ended } = await rig(name);
    const id = await create('a', 'b');
    expect((await batches.check(id)).status).toBe('running');
    const state = await ended(id);
    expect([state.expected, (await read(state)).length, (await read(state)).length]).toEqual([2, 2, 2]);
  });

  test('gives a line for each request when all of them failed', async () => {
    const { world, create, ended } = await rig(name);
    world.model.script = () => ({ fail: 'invalid' });
    const state = await ended(await create('a', 'b'));
    expect([state.expected, (await read(state)).map(({ reply }) => reply.kind)]).toEqual([2, ['fault', 'fault']]);
  });

  test.each([
    ['a 500', { status: 500, body: {} }],
    ['a dropped connection', 'drop' as const],
    ['a reply that is cut off', { body: '{"id": "ba', headers: { 'content-type': 'application/json' } }],
    ['a reply with no id', { body: {} }],
  ])('is created once and can be found after %s', async (_, reply) => {
    const { world, server, batches, create, ended } = await rig(name);
    const before = Date.now();
    server.once(CREATE, (act) => act().then(() => reply));
    await expect(create('a', 'b')).rejects.toMatchObject({ reason: 'unclear' });
    expect(world.batches).toHaveLength(1);
    const [found] = await batches.list(before);
    expect(found).toMatchObject({ id: world.batches[0].id, size: 2, ...(name !== 'anthropic' && { tag: 'tag-0' }) });
    expect(await read(await ended(found.id))).toHaveLength(2);
  });

  test('that is refused says why, is tried once, and leaves no file behind', async () => {
    const { world, server, create } = await rig(name);
    const cases = [
      ['busy', 429, { type: 'rate_limit_error' }],
      ['auth', 401, { type: 'authentication_error' }],
      ['auth', 403, { type: 'permission_error' }],
      ['invalid', 413, { type: 'request_too_large' }],
      ['queue-full', 400, { code: 'token_limit_exceeded' }],
      ['no-credit', 402, { type: 'billing_error' }],
      ['no-credit', 400, { code: 'billing_hard_limit_reached' }],
      ['no-credit', 429, { code: 'insufficient_quota' }],
      ['no-credit', 429, { type: 'rate_limit_error', details: { error_code: 'enforced_spend_limit_reached' } }],
      ['no-credit', 400, { message: 'Your credit balance is too low to access the API.' }],
    ] as const;
    for (const [reason, status, error] of cases) {
      server.once(CREATE, refusal(status, error));
      await expect(create('a')).rejects.toMatchObject({ reason });
    }
    expect(server.calls.filter(({ line }) => CREATE.test(line))).toHaveLength(cases.length);
    if (name !== 'anthropic') expect(world[name].files.size).toBe(0);
  });

  test('keeps the key out of its errors', async () => {
    const { server, create } = await rig(name);
    server.once(CREATE, (_act, { headers }) => refusal(401, { message: `Bad key: ${headers.authorization}` })());
    await expect(create('a')).rejects.toThrow(/answered 401: Bad key: Bearer \*\*\*$/);
  });

  test('is listed by its time, across pages', async () => {
    let now = Date.UTC(2026, 11, 1);
    const { world, server, batches, create } = await rig(name, { now: () => now });
    await create('old');
    now += 60_500;
    const since = now;
    for (let count = 0; count < 3; count++) await create('new');
    server.once(/^GET .*\/batches$/, (act, { url }) => {
      url.searchParams.set('limit', '2');
      return act();
    });
    const listed = (await batches.list(since)).map(({ id }) => id);
    expect(listed.sort()).toEqual(world.batches.slice(1).map(({ id }) => id));
  });

  test('loses only the bad line of a download with blank lines, CRLF and rubbish', async () => {
    const { server, create, ended } = await rig(name);
    const state = await ended(await create('a', 'b', 'c'));
    server.once(DOWNLOAD, async (act) => {
      const [first, second, third] = String((await act()).body).split('\n');
      return { body: `\ufeff${first}\r\n\r\n${second.slice(0, 40)}\r\n${third}` };
    });
    expect((await read(state)).map(({ id }) => id)).toEqual(['request-0', 'request-2']);
  });

  test('throws when a download breaks off', async () => {
    const { server, create, ended } = await rig(name);
    const state = await ended(await create('a', 'b'));
    server.once(DOWNLOAD, async (act) => ({
      ...(await act()),
      headers: { 'content-length': '99999', connection: 'close' },
    }));
    await expect(read(state)).rejects.toMatchObject({ name: 'ProviderError' });
    expect(await read(state)).toHaveLength(2);
  });

  test('can be cancelled, also when it has just ended or is gone', async () => {
    const { world, batches, create } = await rig(name);
    const id = await create('a');
    await batches.cancel(id);
    await batches.cancel(id);
    await batches.cancel('batch_unknown');
    expect([(await batches.check(id)).status, world.model.paid]).toEqual(['ended', []]);
  });

  test('keeps its results when its input is removed, and is gone when all of it is', async () => {
    const { world, batches, create, ended } = await rig(name);
    const id = await create('a');
    await ended(id);
    await batches.remove(id, 'input');
    if (name !== 'anthropic') expect([...world[name].files.values()].join()).not.toContain('"method"');
    expect(await read(await ended(id))).toHaveLength(1);
    await batches.remove(id, 'everything');
    await batches.remove(id, 'everything');
    expect(await batches.check(id)).toEqual({ status: 'gone' });
  });

  test('is gone on a 404, but not on a rejected key', async () => {
    const { world, server, batches, create } = await rig(name);
    const id = await create('a');
    server.once(/^GET /, refusal(401, {}));
    await expect(batches.check(id)).rejects.toMatchObject({ reason: 'auth' });
    world.batches[0].lose();
    expect(await batches.check(id)).toEqual({ status: 'gone' });
  });
});
