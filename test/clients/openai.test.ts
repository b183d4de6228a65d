import OpenAI, { APIPromise } from 'openai';
import { zodResponseFormat, zodTextFormat } from 'openai/helpers/zod';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { ask, benchFor, errorOf, numbered, POLL } from './bench.js';

const model = 'gpt-6-luna';
const messages = [{ role: 'user', content: 'hi' }];
const Verdict = z.object({ fine: z.boolean() });
const parameters = { type: 'object', properties: { of: { type: 'number' } } };

describe.concurrent('BatchOpenAI', () => {
  test('endpoints get a batch each, with output_text and decoded embeddings', async (context) => {
    const { client, sizes, openai } = await benchFor('openai', context);
    const one = client();
    const [chat, response, { data }] = await Promise.all([
      ask(one, 'a'),
      one.responses.create({ model, input: 'b', background: true }),
      one.embeddings.create({ model: 'text-embedding-3-small', input: ['c', 'dd'] }),
    ]);
    expect([chat, response.output_text, response._request_id]).toEqual(['A', 'B', 'req_0']);
    expect(data.map(({ embedding }) => embedding)).toEqual([1, 2].map((length) => [length, 0.5, -0.25]));
    await one.close();
    expect(sizes()).toEqual([1, 1, 1]);
    expect([...openai.stored.values()].filter((batch) => openai.files.has(batch.input_file_id))).toEqual([]);
  });

  test('a batch has at most 50,000 embedding inputs', async (context) => {
    const bench = await benchFor('openai', context);
    bench.isStalled = true;
    const [one, controller] = [bench.client(), new AbortController()];
    const body = { model: 'text-embedding-3-small', input: Array(2000).fill('a') };
    const calls = Promise.allSettled(
      numbered(26).map(() => one.embeddings.create(body, { signal: controller.signal })),
    );
    await one.flush();
    controller.abort();
    await Promise.all([calls, one.close()]);
    expect(bench.sizes()).toEqual([25, 1]);
  });

  test('parse, withResponse and asResponse', async (context) => {
    const bench = await benchFor('openai', context);
    bench.model.script = ({ user }) => (user === 'cut' ? { fail: 'cut' } : { answer: { fine: true } });
    const one = bench.client();
    const format = { response_format: zodResponseFormat(Verdict, 'verdict') };
    const promise = one.chat.completions.parse({ model, messages, ...format });
    expect(promise).toBeInstanceOf(APIPromise);
    const structured = { model, input: 'hi', text: { format: zodTextFormat(Verdict, 'verdict') } };
    const [{ data, response, request_id }, parsed, streamed, raw, cut] = await Promise.all([
      promise.withResponse(),
      one.responses.parse(structured),
      one.responses.stream(structured).finalResponse(),
      one.responses.create({ model, input: 'hi' }).asResponse(),
      errorOf(one.chat.completions.parse({ model, messages: [{ role: 'user', content: 'cut' }], ...format })),
    ]);
    expect([data.choices[0].message.parsed, parsed.output_parsed, streamed.output_parsed]).toEqual(
      Array(3).fill({ fine: true }),
    );
    expect([response.status, request_id, data._request_id]).toEqual([200, 'req_0', 'req_0']);
    expect(raw).toBeInstanceOf(Response);
    expect(await raw.json()).toMatchObject({ object: 'response', status: 'completed' });
    expect(cut.message).toContain('length limit');
  });

  test.for([false, true])('runTools, with stream %s', async (stream, context) => {
    const bench = await benchFor('openai', context);
    const toolCalls = [2, 3].map((of) => ({ name: 'double', input: { of } }));
    bench.model.script = ({ toolResults }) => (toolResults.length ? { text: toolResults.join() } : { toolCalls });
    const double = { name: 'double', parameters, parse: JSON.parse, function: ({ of }) => of * 2 };
    const one = bench.client({ batchWindowSeconds: 0.5 });
    const run = () =>
      one.chat.completions.runTools({ model, messages, stream, tools: [{ type: 'function', function: double }] });
    expect(await Promise.all([run().finalContent(), run().finalContent()])).toEqual(['4,6', '4,6']);
    expect(bench.sizes()).toEqual([2, 2]);
  });

  test('a chat stream has the whole answer, and usage when asked', async (context) => {
    const { client, sent } = await benchFor('openai', context);
    const one = client();
    const chunks = [];
    const options = { stream: true, stream_options: { include_usage: true } };
    for await (const chunk of await one.chat.completions.create({ model, messages, ...options })) chunks.push(chunk);
    expect(chunks.map(({ choices }) => choices[0]?.delta.content ?? '').join('')).toBe('HI');
    expect(chunks.at(-2)).toMatchObject({ object: 'chat.completion.chunk', choices: [{ finish_reason: 'stop' }] });
    expect(chunks.at(-1)).toMatchObject({ choices: [], usage: { total_tokens: 2 } });
    expect(sent()[0].body).toEqual({ model, messages });
  });

  test('an aborted stream stops', async (context) => {
    const one = (await benchFor('openai', context)).client();
    const stream = await one.responses.create({ model, input: 'hi', stream: true });
    const types = [];
    for await (const { type } of stream) if (types.push(type)) stream.controller.abort();
    expect(types).toEqual(['response.created']);
  });

  test.for([
    ['text', { text: 'Hello' }],
    ['tool calls', { text: 'First', toolCalls: [{ name: 'double', input: { of: 2 } }] }],
    ['a refusal', { fail: 'refusal' }],
    ['a cut', { fail: 'cut', text: 'Hello.' }],
  ])('the stream helpers rebuild %s', async ([, move], context) => {
    const bench = await benchFor('openai', context);
    bench.model.script = () => move;
    const one = bench.client();
    const deltas = ['', ''];
    const answers = await Promise.all([
      one.chat.completions.create({ model, messages }),
      one.responses.create({ model, input: 'hi' }),
      one.chat.completions
        .stream({ model, messages })
        .on('content', (delta) => (deltas[0] += delta))
        .finalChatCompletion(),
      one.responses
        .stream({ model, input: 'hi' })
        .on('response.output_text.delta', ({ delta }) => (deltas[1] += delta))
        .finalResponse(),
    ]);
    const [chat, response, chatStreamed, responseStreamed] = JSON.parse(
      JSON.stringify(answers).replace(/call_\d+_\d+/g, 'call'),
    );
    expect(chatStreamed.choices).toMatchObject(chat.choices);
    expect(responseStreamed).toMatchObject(response);
    expect(deltas).toEqual([response.output_text, response.output_text]);
  });

  test('a full queue gets smaller batches, one after another', async (context) => {
    const { client, server, batches, sizes } = await benchFor('openai', context);
    server.once(POLL, (act) => {
      batches[0].fail('token_limit_exceeded');
      return act();
    });
    const one = client();
    expect(await Promise.all(numbered(4).map((text) => ask(one, text)))).toEqual(numbered(4, 'Q'));
    expect(sizes()).toEqual([4, 2, 2]);
  });

  test('progress is told', async (context) => {
    const { client, server, openai, events } = await benchFor('openai', context);
    const running = () => ({ body: { ...openai.stored.get('batch_1'), request_counts: { completed: 1, failed: 0 } } });
    server.once(POLL, running);
    server.once(POLL, running);
    await ask(client(), 'a');
    expect(events.filter(({ type }) => type === 'progress')).toEqual([
      { type: 'progress', batchId: 'batch_1', done: 1 },
    ]);
  });

  test('a model with no known price works, but under maxCost it needs one', async (context) => {
    const { client, server, doubleword, sizes } = await benchFor('openai', context);
    const access = { apiKey: doubleword.key, baseURL: doubleword.baseUrl(server.origin), completionWindow: '1h' };
    const call = (one, more = {}) => ask(one, 'a', { model: 'mine', ...more });
    const uncapped = client(access);
    expect([await call(uncapped), uncapped.usage]).toMatchObject(['A', { cost: 0, unpriced: ['mine'] }]);
    expect(doubleword.stored.get('batch_1').completion_window).toBe('1h');

    expect(await errorOf(call(client({ ...access, maxCost: 1 })))).toMatchObject({ code: 'unknown-price' });
    const priced = client({ ...access, maxCost: 1, prices: { mine: { input: 100, output: 200 } } });
    expect((await errorOf(call(priced, { max_completion_tokens: undefined }))).message).toContain('needs a limit');
    expect([await call(priced), priced.usage.cost, sizes()]).toEqual(['A', 0.0003, [1, 1]]);
  });

  test("a batch that the provider refuses gives the provider's error, and a call with no model ours", async (context) => {
    const one = (await benchFor('openai', context)).client({ completionWindow: '1h' });
    const error = await errorOf(ask(one, 'a'));
    expect(error).toBeInstanceOf(OpenAI.BadRequestError);
    expect(error.message).toContain('Invalid completion_window');
    expect((await errorOf(ask(one, 'a', { model: undefined }))).message).toContain('needs a `model`');
  });
});
