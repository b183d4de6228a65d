// Where one service differs from the rest.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { read, rig } from './rig.js';

afterEach(() => vi.unstubAllEnvs());

describe('Anthropic', () => {
  test('results come from the configured address, whatever the batch names', async () => {
    const { world, server, create, ended } = await rig('anthropic');
    const id = await create('a');
    world.endBatches();
    Object.assign(world.anthropic.stored.get(id)?.view, { results_url: `${server.origin}/elsewhere` });
    expect(await read(await ended(id))).toHaveLength(1);
    expect(server.calls.map(({ line }) => line)).not.toContain('GET /elsewhere');
  });

  test('an archived batch is gone', async () => {
    const { world, batches, create } = await rig('anthropic');
    const id = await create('a');
    world.endBatches();
    Object.assign(world.anthropic.stored.get(id)?.view, { archived_at: '2026-12-01T00:00:00Z' });
    expect(await batches.check(id)).toEqual({ status: 'gone' });
  });
});

describe('OpenAI', () => {
  test('a batch takes five exchanges, from its upload to the deletion of its input', async () => {
    const { server, batches, create, ended } = await rig('openai');
    const id = await create('a');
    expect(await read(await ended(id))).toHaveLength(1);
    await batches.remove(id, 'input');
    expect(server.calls.map(({ line }) => line.split(' ')[0])).toEqual(['POST', 'POST', 'GET', 'GET', 'DELETE']);
  });

  test('a new batch whose files were deleted at once is short at the first look, and gone at the second', async () => {
    const { world, batches, create, ended } = await rig('openai');
    const id = await create('a');
    world.endBatches();
    world.openai.files.clear();
    const state = await ended(id);
    expect([state.expected, await read(state)]).toEqual([1, []]);
    expect(await batches.check(id)).toEqual({ status: 'gone' });
  });

  test.each(['validating', 'in_progress', 'finalizing', 'cancelling'])('%s is still running', async (status) => {
    const { world, batches, create } = await rig('openai');
    const id = await create('a');
    world.endBatches();
    world.openai.stored.get(id).status = status;
    expect((await batches.check(id)).status).toBe('running');
  });

  test.each(['completed', 'expired', 'cancelled', 'failed'])(
    'both files of a batch that is %s are read',
    async (status) => {
      const { world, create, ended } = await rig('openai');
      world.model.script = ({ user }) => (user === 'b' ? { fail: 'expired' } : undefined);
      const id = await create('a', 'b');
      world.endBatches();
      world.openai.stored.get(id).status = status;
      expect((await read(await ended(id))).map(({ reply }) => reply.kind)).toEqual(['answer', 'fault']);
    },
  );

  test.each([
    ['token_limit_exceeded', 'queue-full'],
    ['insufficient_quota', 'no-credit'],
    ['server_error', 'transient'],
    ['model_not_found', 'invalid'],
  ])('a batch that failed with %s is %s', async (code, cause) => {
    const { world, create, ended } = await rig('openai');
    const id = await create('a');
    world.batches[0].fail(code);
    expect(await ended(id)).toMatchObject({ expected: 0, fault: { cause, message: `Failed: ${code}` } });
  });

  test('error lines that no count covers do not hide a short output file', async () => {
    const { world, server, create, ended } = await rig('openai');
    world.model.script = ({ user }) => (user === 'late' ? { fail: 'expired' } : undefined);
    const id = await create('a', 'b', 'late', 'late');
    world.endBatches();
    world.openai.stored.get(id).request_counts.failed = 0;
    const state = await ended(id);
    server.once(/content$/, async (act) => ({ body: String((await act()).body).split('\n')[0] }));
    expect((await read(state)).length).toBeLessThan(state.expected);
    expect(await read(state)).toHaveLength(4);
  });

  test('a failed upload certainly made no batch', async () => {
    const { world, server, create } = await rig('openai');
    server.once(/files$/, () => ({ status: 500, body: {}, headers: { 'x-should-retry': 'false' } }));
    await expect(create('a')).rejects.toMatchObject({ reason: 'busy' });
    expect(world.batches).toEqual([]);
  });

  test('the Responses API can be chosen', async () => {
    const { world, ask } = await rig('openai', { entry: { endpoint: '/v1/responses' } });
    world.model.script = ({ user }) => ({ text: 'Yes', fail: user === 'a' ? undefined : (user as 'cut') });
    expect((await ask('a', 'cut', 'refusal')).map(({ reply }) => reply.kind)).toEqual(['answer', 'cut', 'refused']);
    expect(world.sent()[0].body).toMatchObject({ store: false, max_output_tokens: 500 });
  });
});

describe('other services', () => {
  test("Azure's other spelling of the endpoint goes on the batch and on its lines", async () => {
    const { world, ask } = await rig('azure', { entry: { endpoint: '/chat/completions' } });
    expect((await ask('a'))[0].reply.kind).toBe('answer');
    expect([...world.azure.stored.values()]).toMatchObject([{ endpoint: '/chat/completions' }]);
  });

  test("Doubleword's batch gets the one-hour window", async () => {
    const { world, create } = await rig('doubleword');
    expect(world.doubleword.stored.get(await create('a')).completion_window).toBe('1h');
  });

  test("another address gets nothing that is meant for OpenAI's own", async () => {
    vi.stubEnv('OPENAI_CUSTOM_HEADERS', 'x-gateway: private');
    vi.stubEnv('OPENAI_ORG_ID', 'private');
    const { server, ask } = await rig('groq', { env: { OPENAI_PROJECT_ID: 'private' } });
    await ask('a');
    expect(JSON.stringify(server.calls.map(({ headers }) => headers))).not.toMatch(/private|openai-key/);
  });

  test("Anthropic's custom headers go only with its usual key", async () => {
    vi.stubEnv('ANTHROPIC_CUSTOM_HEADERS', 'x-gateway: private');
    const usual = await rig('anthropic');
    const other = await rig('anthropic', {
      entry: { 'api-key-env': 'OTHER' },
      env: { OTHER: 'anthropic-key-for-tests' },
    });
    await Promise.all([usual.create('a'), other.create('a')]);
    expect([usual, other].map(({ server }) => server.calls[0].headers['x-gateway'])).toEqual(['private', undefined]);
  });

  test('Ollama without the model, or not running, stops the run with a remedy', async () => {
    const { server, ask } = await rig('ollama');
    server.once(/completions/, () => ({ status: 404, body: { error: { message: 'model not found' } } }));
    await expect(ask('a')).rejects.toThrow(/model not found.*pulled the model/);
    server.once(/completions/, () => 'drop');
    await expect(ask('a')).rejects.toThrow(/ECONNRESET.*OLLAMA_HOST/);
  });
});

describe('asking about a model', () => {
  const now = () => Date.UTC(2026, 11, 21);

  test.each([
    [{ lifecycle: 'retired' }, /is retired/],
    [{ lifecycle: 'active', capabilities: { batch: { supported: false } } }, /does not take batches/],
    [undefined, /was not found/],
  ])('%j refuses it', async (info, message) => {
    const { world, models, model } = await rig('anthropic', { now });
    if (info) world.anthropic.models.set(model.id, info);
    else world.anthropic.models.delete(model.id);
    await expect(models.check(model)).rejects.toMatchObject({
      code: 'unusable-model',
      message: expect.stringMatching(message),
    });
  });

  test('a shutdown date warns from 90 days before, and refuses once it has passed', async () => {
    const { world, models, model } = await rig('openai', { now });
    const ending = (date: string) => {
      world.openai.models.set(model.id, { shutdown_date: date });
      return models.check(model);
    };
    expect(await ending('2027-06-01')).toBeUndefined();
    expect(await ending('2027-02-01')).toContain('retires on 2027-02-01');
    await expect(ending('2026-12-11')).rejects.toThrow('is retired');
  });

  test("a gateway without the route is no obstacle, and the table's date still warns", async () => {
    const { server, models, model } = await rig('anthropic', { now, entry: { id: 'claude-opus-4-5-20251101' } });
    server.once(/models/, () => ({ status: 404, body: 'Not Found' }));
    expect(await models.check(model)).toContain('retires on 2027-01-22');
  });
});
