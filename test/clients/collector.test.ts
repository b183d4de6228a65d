import fs from 'node:fs';
import { basename, join } from 'node:path';
import OpenAI from 'openai';
import { zodResponseFormat, zodTextFormat } from 'openai/helpers/zod';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { BatchCollector, BatchResults } from '../../src/clients/openai.js';
import { scratchFolder } from '../support/git.js';
import { scriptedModel } from '../support/model.js';
import { reply, understand } from '../support/openai-wire.js';

const chat = (custom_id, content = 'hi', model = 'gpt-6-luna') => ({
  custom_id,
  model,
  messages: [{ role: 'user', content }],
});
const linesIn = (path) =>
  fs
    .readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const idsIn = (paths) =>
  paths.map((path) =>
    linesIn(path)
      .map(({ custom_id }) => custom_id)
      .join(''),
  );

test('a file has one model and one endpoint, and stays within its limits', () => {
  const collector = new BatchCollector({ folder: join(scratchFolder(), 'new'), maxRequests: 2, maxBytes: 1000 });
  for (const id of 'abc') collector.chat.completions.create(chat(id));
  collector.chat.completions.create(chat('d', 'é'.repeat(400)));
  collector.chat.completions.create(chat('e', 'hi', 'gpt-6.2-sol'));
  collector.responses.create({ custom_id: 'f', model: 'gpt-6-luna', input: 'two\nlines' });
  const paths = collector.close();
  expect(idsIn(paths)).toEqual(['ab', 'c', 'd', 'e', 'f']);
  expect([basename(paths[4]), linesIn(paths[4])]).toEqual([
    'batch-0005.jsonl',
    [{ custom_id: 'f', method: 'POST', url: '/v1/responses', body: { model: 'gpt-6-luna', input: 'two\nlines' } }],
  ]);
});

test('a file has at most 50,000 embedding inputs', () => {
  const collector = new BatchCollector({ folder: scratchFolder() });
  const embed = (custom_id, input) =>
    collector.embeddings.create({ custom_id, model: 'text-embedding-3-small', input });
  embed('a', Array(49_999).fill('x'));
  embed('b', [1, 2, 3]);
  embed('c', 'x');
  expect(idsIn(collector.close())).toEqual(['ab', 'c']);
});

test('a refused call writes nothing, and keeps its id free', () => {
  const collector = new BatchCollector({ folder: scratchFolder(), maxBytes: 1000 });
  const { create } = collector.chat.completions;
  create(chat('a'));
  expect(() => create(chat('a', 'again', 'gpt-6.2-sol'))).toThrow('The custom_id "a" is used twice');
  expect(() => create(chat(7))).toThrow('needs a custom_id');
  expect(() => create({ ...chat('b'), stream: true })).toThrow('cannot stream');
  expect(() => create({ custom_id: 'b' })).toThrow('needs a `model`');
  expect(() => create(chat('b', 'x'.repeat(1000)))).toThrow('more bytes than the 1000');
  create(chat('b'));
  expect(idsIn(collector.close())).toEqual(['ab']);
  expect(() => create(chat('c'))).toThrow(OpenAI.OpenAIError);
});

test("an earlier run's files are refused, or else all replaced", () => {
  const folder = scratchFolder();
  for (const name of ['batch-0001.jsonl', 'batch-0002.jsonl', 'mine.jsonl']) fs.writeFileSync(join(folder, name), '');
  expect(() => new BatchCollector({ folder })).toThrow('already holds 2 batch files');
  expect(() => new BatchCollector(folder)).toThrow("folder should be a folder's path");
  expect(() => new BatchCollector({ folder, maxRequest: 1 })).toThrow('There is no option maxRequest');
  const collector = new BatchCollector({ folder, overwrite: true });
  collector.chat.completions.create(chat('a'));
  collector.close();
  expect(fs.readdirSync(folder)).toEqual(['batch-0001.jsonl', 'mine.jsonl']);
});

test('results come back by id, parsed, with errors as the SDK throws them', async () => {
  const folder = scratchFolder();
  const Verdict = z.object({ fine: z.boolean() });
  const format = { response_format: zodResponseFormat(Verdict, 'verdict') };
  const text = { text: { format: zodTextFormat(Verdict, 'verdict') } };
  const collector = new BatchCollector({ folder });
  collector.chat.completions.parse({ ...chat('__proto__'), ...format });
  collector.chat.completions.create(chat('bad', 'bad'));
  collector.responses.parse({ custom_id: 'response', model: 'gpt-6-luna', input: 'hi', ...text });
  collector.embeddings.create({ custom_id: 'vector', model: 'e', input: 'abc', encoding_format: 'base64' });

  const model = scriptedModel();
  model.script = ({ user }) => (user === 'bad' ? { fail: 'invalid' } : undefined);
  const lines = collector
    .close()
    .flatMap(linesIn)
    .map(({ custom_id, url, body }) => {
      const request = understand(custom_id, body);
      const answered = reply(url, request, model.respond(request));
      return JSON.stringify({
        custom_id,
        response: { status_code: answered.status, body: answered.body },
        error: null,
      });
    });
  const expired = (custom_id) => JSON.stringify({ custom_id, response: null, error: { code: 'batch_expired' } });
  const [errors, output] = ['errors', 'output'].map((name) => join(folder, name));
  fs.writeFileSync(errors, `\ufeff${expired('late')}\n${expired('response')}\n`);
  fs.writeFileSync(output, ['{"cut', '', ...lines, expired('vector')].join('\r\n'));

  const results = await BatchResults.read([errors, output]);
  expect(results.ids.sort()).toEqual(['__proto__', 'bad', 'late', 'response', 'vector']);
  expect(results.unreadable).toEqual([{ path: output, line: 1 }]);
  expect(results.chatCompletion('__proto__', format).choices[0].message.parsed).toEqual({ fine: true });
  expect(results.response('response', text).output_parsed).toEqual({ fine: true });
  expect(results.response('response').output_text).toBe('{"fine":true}');
  expect(results.embeddings('vector').data[0].embedding).toEqual([3, 0.5, -0.25]);
  expect(() => results.chatCompletion('bad')).toThrow(OpenAI.BadRequestError);
  expect([results.error('late').code, results.error('vector')]).toEqual(['batch_expired', undefined]);
  expect(() => results.chatCompletion('vector')).toThrow('is not a chat completion');
  expect(() => results.response('absent')).toThrow('There is no result for the custom_id "absent"');
});

test('a status that a service writes as text is read as its number', async () => {
  const path = join(scratchFolder(), 'output.jsonl');
  const line = (custom_id, status_code, body) => JSON.stringify({ custom_id, response: { status_code, body } });
  fs.writeFileSync(path, `${line('good', '200', { choices: [] })}\n${line('bad', '404', { error: {} })}\n`);
  const results = await BatchResults.read(path);
  expect(results.chatCompletion('good')).toEqual({ choices: [] });
  expect(results.error('bad')).toBeInstanceOf(OpenAI.NotFoundError);
});
