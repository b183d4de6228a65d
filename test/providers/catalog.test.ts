import { describe, expect, test } from 'vitest';
import type { Prompt } from '../../src/engine/model.js';
import { costOf } from '../../src/engine/money.js';
import { createModels } from '../../src/providers/catalog.js';
import { serviceFor } from '../../src/providers/service.js';
import { settingsFrom } from '../support/settings.js';

const price = { input: 2, output: 4 };
const hosted = {
  provider: 'openai',
  id: 'open-model',
  'base-url': 'http://127.0.0.1:1/v1',
  'api-key-env': 'OWN_KEY',
  price,
};
const catalog = (config = {}, env = {}) => createModels(settingsFrom(config), env);
const modelOf = (entry: object, config = {}) => catalog({ ...config, models: { it: entry } }).resolve('it');
const failure = (code: string, message: RegExp) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

function bodyOf(entry: object, prompt: Partial<Prompt> = {}, config = {}) {
  return JSON.parse(modelOf(entry, config).encode({ system: 'Be brief.', user: 'Hi', maxTokens: 100, ...prompt }).body);
}

describe('choosing a model', () => {
  test.each([
    [{}, 'claude-sonnet-5-5'],
    [{ OPENAI_API_KEY: 'k' }, 'gpt-6.2-sol'],
    [{ OPENAI_API_KEY: 'k', ANTHROPIC_API_KEY: ' ' }, 'gpt-6.2-sol'],
    [{ OPENAI_API_KEY: 'k', ANTHROPIC_API_KEY: 'k' }, 'claude-sonnet-5-5'],
  ])('the keys %j give %s', (env, id) => expect(catalog({}, env).resolve().id).toBe(id));

  test('Azure is chosen by its key, and has no default model', () => {
    expect(() => catalog({}, { AZURE_OPENAI_API_KEY: 'k' }).resolve()).toThrow(/azure has no default model/);
  });

  test('an id names its provider, unless the run is meant to stay local', () => {
    expect(catalog().resolve('gpt-6-luna').account).toBe('openai');
    expect(catalog({ provider: 'ollama' }).resolve('gpt-6-luna').account).toBe('ollama');
  });

  test.each(['claude-sonnet-4-5-20250929', 'claude-3-7-sonnet-latest', 'gpt-5-mini', 'o3'])('%s is retired', (id) => {
    expect(() => modelOf({ id, price })).toThrow(failure('unusable-model', /retired/));
  });

  test('a model with no price is refused, with the nearest name', () => {
    expect(() => catalog().resolve('claude-sonet-5-5')).toThrow(failure('unknown-price', /mean claude-sonnet-5-5\?/));
    expect(() => catalog().resolve('sonnet')).toThrow(failure('unknown-price', /mean claude-sonnet-5-5\?/));
    expect(() => catalog().resolve('constructor')).toThrow(failure('unknown-price', /kept\. To use it.*price: /));
    expect(() => modelOf({ ...hosted, id: 'gpt-6-luna', price: undefined })).toThrow(failure('unknown-price', /gpt-6/));
  });

  test('a ready-made request goes to a service that speaks its format', () => {
    const models = catalog({ models: { it: hosted } });
    expect(models.resolveRaw('openai', 'open-model').account).toBe(models.resolve('it').account);
    expect(models.resolveRaw('openai', 'gpt-6-luna').account).toBe('openai');
  });

  test('one model may have two windows, and work in flight survives a change of window', () => {
    const models = catalog({ models: { slow: hosted, fast: { ...hosted, 'completion-window': '1h' } } });
    const { account } = models.resolve('fast');
    expect(account).not.toBe(models.resolve('slow').account);
    expect(() => catalog({ models: { slow: hosted } }, { OWN_KEY: 'k' }).requireKey(account)).not.toThrow();
  });

  test.each([
    [{ id: 'claude-opus-5-5', params: { temperature: 0 } }, /`temperature`/],
    [{ id: 'gpt-6-luna', params: { n: 3 } }, /`n`/],
    [{ id: 'gpt-6-luna', params: { max_completion_tokens: null } }, /unbounded/],
    [{ id: 'claude-opus-5-5', 'completion-window': '1h' }, /only 24h/],
    [{ provider: 'sandbox' }, /whole runs/],
  ])('the entry %j is refused', (entry, message) =>
    expect(() => modelOf(entry)).toThrow(failure('bad-config', message)),
  );
});

describe('prices', () => {
  const million = { input: 1e6, output: 1e6 };

  test('a long prompt is billed wholly at the higher rate', () => {
    const haiku = catalog().resolve('claude-haiku-5-5').price;
    expect(costOf({ input: 100_000, output: 0 }, haiku)).toBeCloseTo(0.005, 9);
    expect(costOf(million, haiku)).toBeCloseTo(1.5, 9);
    expect(costOf(million, catalog().resolve('gpt-6.2-sol').price)).toBeCloseTo(9.5, 9);
  });

  test("the user's price keeps the provider's proportions for the cache", () => {
    expect(modelOf({ id: 'claude-sonnet-5-5', price }).price).toEqual({ ...price, cacheRead: 0.1, cacheWrite: 2.5 });
    expect(modelOf(hosted).price).toEqual({ ...price, cacheRead: 2, cacheWrite: 2 });
  });

  test('the one-hour rate counts only where a request may incur it', () => {
    const id = 'claude-sonnet-5-5';
    const models = [catalog().resolve(id), catalog({ cache: '1h' }).resolve(id), catalog().resolveRaw('anthropic', id)];
    expect(models.map((model) => model.price.cacheWriteLong)).toEqual([undefined, 2, 2]);
  });
});

describe('keys and addresses', () => {
  test.each(['anthropic', 'openai'])('a missing %s key names the input and the variable', (name) => {
    const message = new RegExp(`${name.toUpperCase()}_API_KEY.*\`${name}-api-key\``);
    expect(() => catalog().requireKey(name)).toThrow(failure('missing-key', message));
  });

  test('a key with a line break in it is refused without being shown', () => {
    const models = catalog({}, { OPENAI_API_KEY: 'first-half\nsecond-half' });
    expect(() => models.requireKey('openai')).toThrow(failure('missing-key', /^(?!.*half).*OPENAI_API_KEY/s));
  });

  test.each([
    ['anthropic', 'https://api.anthropic.com.example.com'],
    ['openai', 'http://api.openai.com/v1'],
    ['azure', 'https://example.openai.azure.com'],
  ])("%s's key is not given to %s", (provider, url) => {
    const env = { ANTHROPIC_API_KEY: 'k', OPENAI_API_KEY: 'k', AZURE_OPENAI_API_KEY: 'k' };
    const models = catalog({ models: { it: { provider, 'base-url': url, price } } }, env);
    expect(() => models.requireKey(models.resolve('it').account)).toThrow(failure('missing-key', /`api-key-env`/));
  });

  test('an account from stored state reaches only what the settings name', () => {
    const { account } = modelOf(hosted);
    expect(account).toMatch(/^openai-[0-9a-f]{12}$/);
    expect(() => catalog({}, { OPENAI_API_KEY: 'k' }).requireKey(account)).toThrow(/no longer names/);
  });

  test.each([
    ['azure', 'AZURE_OPENAI_ENDPOINT', 'https://example.com/', 'https://example.com/openai/v1'],
    ['azure', 'AZURE_OPENAI_ENDPOINT', 'https://example.com/openai/v1/', 'https://example.com/openai/v1'],
    [
      'azure',
      'AZURE_OPENAI_ENDPOINT',
      'https://example.com/openai/deployments/x?api-version=1',
      'https://example.com/openai/v1',
    ],
    ['anthropic', 'ANTHROPIC_BASE_URL', 'https://example.com/v1', 'https://example.com'],
    ['ollama', 'OLLAMA_HOST', '', 'http://127.0.0.1:11434/v1'],
    ['ollama', 'OLLAMA_HOST', 'box', 'http://box:11434/v1'],
    ['ollama', 'OLLAMA_HOST', ':8080', 'http://127.0.0.1:8080/v1'],
  ] as const)('%s reads %s=%s', (provider, name, value, url) => {
    expect(serviceFor(provider, {}, { [name]: value }).baseUrl).toBe(url);
  });
});

describe('request bodies', () => {
  const sonnet = { id: 'claude-sonnet-5-5' };
  const sol = { id: 'gpt-6.2-sol' };
  const schema = { type: 'object', properties: { verdict: { type: 'string' } }, required: ['verdict'] };

  test('only the system prompt is marked for caching', () => {
    const marks = ['5m', '1h', 'off'].map((cache) => bodyOf(sonnet, {}, { cache }).system[0].cache_control);
    expect(marks).toEqual([{ type: 'ephemeral' }, { type: 'ephemeral', ttl: '1h' }, undefined]);
    expect(bodyOf(sol)).toEqual({
      model: 'gpt-6.2-sol',
      max_completion_tokens: 100,
      prompt_cache_options: { mode: 'explicit' },
      messages: [
        {
          role: 'system',
          content: [{ type: 'text', text: 'Be brief.', prompt_cache_breakpoint: { mode: 'explicit' } }],
        },
        { role: 'user', content: 'Hi' },
      ],
    });
    expect(JSON.stringify(bodyOf(sol, {}, { cache: 'off' }))).toMatch(/^(?!.*breakpoint).*prompt_cache_options/);
    expect(JSON.stringify(bodyOf({ id: 'gpt-5.5' }))).not.toContain('prompt_cache');
  });

  test.each([
    [sonnet, 'max'],
    [{ id: 'claude-opus-4-5' }, 'high'],
    [{ id: 'claude-haiku-4-5' }, undefined],
    [sol, 'xhigh'],
    [hosted, undefined],
  ])('the highest effort for %j is %s', (entry, effort) => {
    const body = bodyOf(entry, { effort: 'max' });
    expect(body.output_config?.effort ?? body.reasoning_effort).toBe(effort);
  });

  test('params merge, null removes, and their token limit is the one reserved', () => {
    const params = { max_tokens: 9000, output_config: { effort: null }, metadata: { user_id: 'team' } };
    const { body, maxTokens } = modelOf({ ...sonnet, params }).encode({
      user: 'Hi',
      maxTokens: 100,
      schema,
      effort: 'low',
    });
    expect([maxTokens, JSON.parse(body)]).toMatchObject([9000, { max_tokens: 9000, metadata: { user_id: 'team' } }]);
    expect(Object.keys(JSON.parse(body).output_config)).toEqual(['format']);
  });

  test("params written for chat completions also serve an agent's turns", () => {
    const params = { reasoning_effort: 'low', max_completion_tokens: 50 };
    const body = bodyOf({ ...sol, params }, { tools: [{ name: 'look', description: 'Looks', input: schema }] });
    expect(body).toMatchObject({ reasoning: { effort: 'low' }, max_output_tokens: 50 });
    expect(Object.keys(body).filter((key) => key in params)).toEqual([]);
  });

  test('a schema that nothing enforces or shows is put in the system prompt', () => {
    const unenforced = bodyOf({ ...hosted, params: { response_format: { type: 'json_object' } } }, { schema });
    expect(unenforced.response_format).toEqual({ type: 'json_object' });
    for (const { messages } of [unenforced, bodyOf({ provider: 'ollama' }, { schema })]) {
      expect(messages[0].content).toMatch(/^Be brief\.\n\n.*JSON Schema:\n.*"verdict"/);
    }
  });

  test("so is a schema beyond the provider's caps", () => {
    const names = Array.from({ length: 17 }, (_, at) => `field${at}`);
    const properties = Object.fromEntries(names.map((name) => [name, { type: ['string', 'null'] }]));
    const nullable = bodyOf(sonnet, { schema: { type: 'object', properties, required: names } });
    expect([nullable.output_config, nullable.system[0].text]).toEqual([undefined, expect.stringContaining('field16')]);
    const long = bodyOf(sol, { schema: { enum: Array.from({ length: 1001 }, (_, at) => `code${at}`) } });
    expect([long.response_format, long.messages[0].content[0].text]).toEqual([
      undefined,
      expect.stringContaining('code1000'),
    ]);
  });
});
