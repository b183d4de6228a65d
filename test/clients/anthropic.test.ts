import Anthropic from '@anthropic-ai/sdk';
import { betaZodTool } from '@anthropic-ai/sdk/helpers/beta/zod';
import { zodOutputFormat } from '@anthropic-ai/sdk/helpers/zod';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { ask, benchFor, CREATE, errorOf } from './bench.js';

const body = { model: 'claude-haiku-5-5', max_tokens: 100, messages: [{ role: 'user', content: 'hi' }] };

describe.concurrent('BatchAnthropic', () => {
  test('a large max_tokens needs no timeout', async (context) => {
    const one = (await benchFor('anthropic', context)).client();
    expect(await ask(one, 'a', { max_tokens: 128_000 })).toBe('A');
  });

  test('parse, withResponse and asResponse', async (context) => {
    const { client, model } = await benchFor('anthropic', context);
    model.script = ({ schema }) => ({ answer: schema ? { fine: true } : 'plain' });
    const one = client();
    const output_config = { format: zodOutputFormat(z.object({ fine: z.boolean() })) };
    const [parsed, { data, response }, raw] = await Promise.all([
      one.messages.parse({ ...body, output_config }),
      one.messages.create(body).withResponse(),
      one.messages.create(body).asResponse(),
    ]);
    expect([parsed.parsed_output, data.content[1].text, response.status]).toEqual([{ fine: true }, 'plain', 200]);
    expect(await raw.json()).toMatchObject({ type: 'message', stop_reason: 'end_turn' });
  });

  test.for([false, true])('the tool runner, with stream %s', async (stream, context) => {
    const { client, model, sizes } = await benchFor('anthropic', context);
    const toolCalls = [2, 3].map((of) => ({ name: 'double', input: { of } }));
    model.script = ({ toolResults }) => (toolResults.length ? { text: toolResults.join() } : { toolCalls });
    const inputSchema = z.object({ of: z.number() });
    const double = betaZodTool({ name: 'double', description: 'Doubles', inputSchema, run: ({ of }) => `${of * 2}` });
    const one = client({ batchWindowSeconds: 0.5 });
    const run = async () => (await one.beta.messages.toolRunner({ ...body, stream, tools: [double] })).content[1].text;
    expect([await Promise.all([run(), run()]), sizes()]).toEqual([
      ['4,6', '4,6'],
      [2, 2],
    ]);
  });

  test.for([
    ['text and tool calls', { text: 'First', toolCalls: [{ name: 'double', input: { of: 2 } }] }, 'First'],
    ['a refusal', { fail: 'refusal' }, ''],
  ])('the stream helpers rebuild %s', async ([, move, words], context) => {
    const { client, model } = await benchFor('anthropic', context);
    model.script = () => move;
    const one = client();
    let text = '';
    const answers = await Promise.all([
      one.messages.create(body),
      one.messages
        .stream(body)
        .on('text', (delta) => (text += delta))
        .finalMessage(),
      one.beta.messages.stream(body).finalMessage(),
    ]);
    const [plain, ...streamed] = JSON.parse(JSON.stringify(answers).replace(/(call|msg)_[\d_]+/g, 'id'));
    expect([streamed, text]).toMatchObject([[plain, plain], words]);
  });

  test('betas and workspaces get batches of their own, with their headers', async (context) => {
    const { client, server, sizes } = await benchFor('anthropic', context);
    const one = client({ defaultHeaders: { 'X-Team': 'support' } });
    await Promise.all([
      one.messages.create(body, { headers: { 'x-trace': '1' } }),
      one.beta.messages.create(body),
      one.beta.messages.create({ ...body, betas: ['new-thing'], workspace_id: 'wrkspc_1' }),
    ]);
    const told = ({ headers }) => [headers['x-team'], headers['anthropic-beta'], headers['anthropic-workspace-id']];
    expect(sizes()).toEqual([2, 1]);
    expect(server.calls.filter(({ line }) => CREATE.test(line)).map(told)).toEqual([
      ['support', undefined, undefined],
      ['support', 'new-thing', 'wrkspc_1'],
    ]);
    expect(told(server.calls.findLast(({ line }) => line.endsWith('_2/results')))[2]).toBe('wrkspc_1');
  });

  test('calls reject when their batch was never confirmed and the service stays away', async (context) => {
    const { client, server } = await benchFor('anthropic', context);
    server.close();
    const error = await errorOf(ask(client({ maxRetries: 0, pollIntervalSeconds: 0.5 }), 'a'));
    expect(error).toBeInstanceOf(Anthropic.APIConnectionError);
  });

  test('a traced call ends its span, answered or not', async (context) => {
    const { client, model } = await benchFor('anthropic', context);
    model.script = ({ user }) => (user === 'bad' ? { fail: 'invalid' } : undefined);
    const ended = [];
    const startSpan = (name) => {
      const own = { isRecording: () => true, spanContext: () => ({}), end: () => ended.push(name) };
      return new Proxy(own, { get: (span, key) => span[key] ?? (() => {}) });
    };
    const one = client({ openTelemetry: { tracerProvider: { getTracer: () => ({ startSpan }) }, propagation: false } });
    expect(await Promise.all([ask(one, 'a'), ask(one, 'bad').catch(({ status }) => status)])).toEqual(['ok', 400]);
    expect(ended.filter((name) => name === 'anthropic.messages.create')).toHaveLength(2);
  });

  test('there is no other completion window', async (context) => {
    const { client } = await benchFor('anthropic', context);
    expect(() => client({ completionWindow: '1h' })).toThrow("no completionWindow but '24h'");
  });
});
