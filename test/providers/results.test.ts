import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Result } from '../../src/engine/provider.js';
import { readAnthropicLine } from '../../src/providers/anthropic/results.js';
import { anthropicLine, openaiLine, packLines, readResults } from '../../src/providers/batch-file.js';
import { readOpenaiLine } from '../../src/providers/openai/results.js';

const SEEDED = { seed: 1, numRuns: 300 };
const anthropic = (message: object) => ({ custom_id: 'a', result: { type: 'succeeded', message } });
const openai = (body: object, status_code = 200) => ({ custom_id: 'a', error: null, response: { status_code, body } });
const said = (text: string) => ({ type: 'message', content: [{ type: 'output_text', text }] });

const FORMATS = {
  messages: {
    read: readAnthropicLine,
    line: (text: string) =>
      anthropic({
        stop_reason: 'end_turn',
        content: [
          { type: 'thinking', thinking: 'Hm' },
          { type: 'text', text },
        ],
        usage: {
          input_tokens: 5,
          output_tokens: 2,
          cache_creation_input_tokens: 3,
          cache_creation: { ephemeral_1h_input_tokens: 1 },
        },
      }),
  },
  chat: {
    read: readOpenaiLine,
    line: (content: string) =>
      openai({
        choices: [{ finish_reason: 'stop', message: { content, refusal: null, tool_calls: [] } }],
        usage: { prompt_tokens: 5, completion_tokens: 2, prompt_tokens_details: { cached_tokens: 3 } },
      }),
  },
  responses: {
    read: readOpenaiLine,
    line: (text: string) =>
      openai({
        status: 'completed',
        output: [{ type: 'reasoning' }, said(text)],
        usage: { input_tokens: 5, output_tokens: 2 },
      }),
  },
};

function pathsIn(value: unknown): string[][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [[key], ...pathsIn(inner).map((path) => [key, ...path])]);
}

describe.each(Object.entries(FORMATS))('lines of %s', (_, { read, line }) => {
  const texts = fc.array(fc.string({ unit: 'binary' }), { minLength: 1, maxLength: 5 });

  test('give every answer, wherever the chunks end and whatever lies between the lines', async () => {
    const between = fc.constantFrom('\n', '\r\n', '\n\n', '\n{"custom_id":\n', '\nnull\n');
    const property = fc.asyncProperty(texts, between, fc.integer({ min: 1, max: 400 }), async (answers, gap, size) => {
      const bytes = Buffer.from(answers.map((text) => JSON.stringify(line(text))).join(gap));
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      }
      const replies: Result['reply'][] = [];
      for await (const some of readResults(chunks(), read)) replies.push(...some.map(({ reply }) => reply));
      expect(replies).toEqual(answers.map((text) => ({ kind: 'answer', text })));
    });
    await fc.assert(property, SEEDED);
  });

  test('are never read from a part', () => {
    const whole = JSON.stringify(line('text'));
    for (let end = 0; end < whole.length; end++) expect(read(whole.slice(0, end))).toBeUndefined();
  });

  test('with any one field spoilt still give sound figures, and an answer if it lay in the usage', () => {
    const property = fc.property(
      fc.constantFrom(...pathsIn(line(''))),
      fc.jsonValue({ maxDepth: 2 }),
      (path, value) => {
        const spoilt = line('text');
        Reflect.set(
          path.slice(0, -1).reduce((holder, key) => Reflect.get(holder, key), spoilt),
          path.at(-1) ?? '',
          value,
        );
        const result = read(JSON.stringify(spoilt));
        for (const tokens of Object.values(result?.usage ?? {}))
          expect(tokens >= 0 && Number.isFinite(tokens)).toBe(true);
        if (path.includes('usage')) expect(result?.reply).toEqual({ kind: 'answer', text: 'text' });
        if (result?.reply.kind === 'answer') expect(typeof result.reply.text).toBe('string');
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});

describe('particular lines', () => {
  const fromAnthropic = (message: object) => readAnthropicLine(JSON.stringify(anthropic(message)));
  const fromOpenai = (body: object, status?: number) => readOpenaiLine(JSON.stringify(openai(body, status)));

  test('cache writes are split by lifetime', () => {
    const { usage } = readAnthropicLine(JSON.stringify(FORMATS.messages.line(''))) ?? {};
    expect(usage).toEqual({ input: 5, output: 2, cacheWrite: 2, cacheWriteLong: 1 });
  });

  test('a refusal names its category, and a full context is not tried with more room', () => {
    const refused = fromAnthropic({ stop_reason: 'refusal', stop_details: { category: 'cyber' }, content: [] });
    expect(refused?.reply).toEqual({ kind: 'refused', message: 'The model refused (cyber).' });
    expect(fromAnthropic({ stop_reason: 'model_context_window_exceeded' })?.reply).toMatchObject({ cause: 'invalid' });
  });

  test.each(['content_filter', 'bio_policy', 'cyber_policy'])('the error %s is a refusal', (code) => {
    expect(fromOpenai({ error: { code } }, 400)?.reply.kind).toBe('refused');
  });

  test('the good message of a response is taken, before or after a broken one', () => {
    const [good, broken] = [said('{"a":1}'), said('{"a":')];
    for (const output of [
      [good, broken],
      [broken, good],
    ]) {
      expect(fromOpenai({ output })?.reply).toEqual({ kind: 'answer', text: '{"a":1}' });
    }
  });

  test('reasoning that only the total counts is billed as output', () => {
    const usage = { prompt_tokens: 10, completion_tokens: 5, total_tokens: 115 };
    expect(fromOpenai({ choices: [{}], usage })?.usage).toEqual({ input: 10, output: 105 });
  });
});

test.each([
  [anthropicLine, 'params'],
  [openaiLine, 'body'],
])('a batch file of many pieces has one line for each request', async (line, field) => {
  const bodies = Array.from({ length: 300 }, (_, at) => ({ text: `é\n${at}`.repeat(500) }));
  const requests = bodies.map((body, at) => ({
    id: `r${at}`,
    endpoint: '/v1',
    maxTokens: 1,
    body: JSON.stringify(body, null, 1),
  }));
  const pieces = packLines(requests, line, '\n');
  expect(pieces.length).toBeGreaterThan(1);
  expect((await new Blob(pieces).text()).split('\n').map((text) => JSON.parse(text)[field])).toEqual(bodies);
});
