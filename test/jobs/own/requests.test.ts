import { expect, test } from 'vitest';
import { parseRequests } from '../../../src/jobs/own/request-file.js';
import { ownBench } from './bench.js';

const openai = (id: string, body = {}, url = '/v1/chat/completions') =>
  JSON.stringify({ custom_id: id, method: 'POST', url, body: { model: 'm', ...body } });
const parse = (...lines: string[]) => parseRequests(lines.join('\n'), 'ready.jsonl', new Set());

test("results come back under the user's ids, and a repeated body is a further sample", async () => {
  const lines = [openai('a/1', { user: 'x' }), openai('b', { user: 'x' }), openai('c', { user: 'bad' })];
  const bench = ownBench({ requests: 'ready.jsonl', output: 'answers.jsonl' }, { 'ready.jsonl': lines.join('\r\n') });
  let sample = 0;
  const answer = ({ user }) =>
    user === 'bad' ? { kind: 'fault', cause: 'invalid', message: 'No.' } : `sample ${++sample}`;
  await bench.night(answer);
  const results = () =>
    bench.lines('answers.jsonl').map(({ custom_id, reply }) => [custom_id, reply.text ?? reply.message]);
  expect(results()).toEqual([
    ['a/1', 'sample 1'],
    ['b', 'sample 2'],
    ['c', 'No.'],
  ]);

  bench.write({ 'ready.jsonl': [openai('renamed', { user: 'x' }), lines[1], openai('d', { user: 'x' })].join('\n') });
  expect((await bench.night(answer)).requests).toHaveLength(1);
  expect(results()).toEqual([
    ['renamed', 'sample 1'],
    ['b', 'sample 2'],
    ['d', 'sample 3'],
  ]);
});

test('a body keeps its numbers and its order', () => {
  const [request] = parse(
    '{"custom_id": "a", "params": {"model": "m", "max_tokens": 5, "seed": 12345678901234567890, "1": "a  b", "t": 1.0}}',
  );
  expect(request).toMatchObject({ format: 'anthropic', endpoint: '/v1/messages', maxTokens: 5 });
  expect(request.body).toBe('{"model":"m","max_tokens":5,"seed":12345678901234567890,"1":"a  b","t":1.0}');
});

test('every answer that a request asks for is counted, and every text to embed', () => {
  const requests = parse(
    openai('a', { n: 3 }),
    openai('b', { input: ['x', 'y', 'z'] }, '/v1/embeddings'),
    openai('c', { prompt: ['x', 'y'] }, '/completions'),
  );
  expect(requests.map(({ answers }) => answers)).toEqual([3, 0, 2]);
  expect(requests[1].inputs).toBe(3);
});

test.each([
  [openai('a'), /line 2: the custom_id "a" is used twice/],
  ['{"body": {}}', /line 2: .*custom_id/],
  ['{"custom_id": "b"}', /line 2: .*"params"/],
  ['{"custom_id": "b", "params": {"model": "m"}}', /line 2: .*max_tokens/],
  [openai('b', { model: undefined }), /line 2: body.model/],
  [openai('b', { stream: true }), /line 2: body.stream: a batch cannot stream/],
  [openai('b', {}, '/v1/files'), /line 2: "url"/],
  ['{"custom_id": "b", ', /line 2: .*not valid JSON/],
])('%s is refused', (line, message) => {
  expect(() => parse(openai('a'), line)).toThrow(message);
});
