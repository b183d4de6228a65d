// The user's own jobs through the commands and the real SDKs, with the state saved and loaded between runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { agent } from '../../../src/jobs/own/agent.js';
import { createStage } from '../../commands/stage.js';
import { writeFiles } from '../../support/git.js';

const TABLE = 'id,text\n1,red\n2,blue\n';

async function staged(job: object, provider?: 'anthropic' | 'openai') {
  const stage = await createStage(provider);
  const { root } = stage.repository;
  stage.config = { jobs: { work: { table: 't.csv', output: 'o.jsonl', ...job } } };
  const save = (table: string | null) => writeFiles(root, { 't.csv': table });
  const lines = () => readFileSync(join(root, 'o.jsonl'), 'utf8').trim().split('\n');
  save(TABLE);
  return { stage, save, output: () => lines().map((line) => JSON.parse(line)) };
}

describe.each(['anthropic', 'openai'] as const)('on %s', (provider) => {
  test('a schema that the provider does not take is still met', async () => {
    const properties = { size: { type: 'integer', minimum: 3 }, extra: { type: 'object' }, note: { type: 'string' } };
    const schema = { type: 'object', properties, required: ['size', 'extra'] };
    const { stage, output } = await staged({ prompt: '{text}', schema }, provider);
    const answer = (user: string) => ({ size: user === 'red' ? 3 : 2, extra: '{"any": [1]}', note: null });
    stage.model.script = ({ user }) => ({ text: JSON.stringify(answer(user)) });
    await stage.night();
    expect(output()).toEqual([
      { id: '1', text: 'red', size: 3, extra: { any: [1] } },
      { id: '2', text: 'blue', error: 'malformed: It does not fit the schema: size must be >= 3' },
    ]);
    const again = await stage.night();
    expect([again[0].status, again[0].files, stage.model.paid.length]).toEqual(['idle', ['o.jsonl'], 4]);
  });

  test('agents share a batch a turn, and no tool runs again in a later run', async () => {
    const runs: string[] = [];
    const look = { description: 'Looks', input: z.object({ at: z.string() }), run: ({ at }) => runs.push(at) };
    const { stage, output } = await staged({ module: agent({ prompt: (row) => row.text, tools: { look } }) }, provider);
    stage.model.script = ({ user, toolResults }) =>
      toolResults.length < 2
        ? { toolCalls: [{ name: 'look', input: { at: `${user.trim()} ${toolResults.length}` } }] }
        : { answer: toolResults.join() };
    await stage.night();
    await stage.night();
    expect(stage.providers.batches.map(({ requests }) => requests.length)).toEqual([2, 2, 2]);
    expect(runs).toEqual(['red 0', 'blue 0', 'red 1', 'blue 1']);
    expect(output().map(({ answer }) => answer)).toEqual(['1,3', '2,4']);
  });
});

test('a collect without the table says so, and a later one writes the answers', async () => {
  const { stage, save, output } = await staged({ prompt: '{text}' });
  await stage.submit();
  save(null);
  expect((await stage.drain()).at(-1)?.error?.message).toMatch(/^t.csv: no such file/);
  save(TABLE);
  expect(await stage.collect()).toMatchObject({ status: 'done', files: ['o.jsonl'] });
  expect([output().map(({ answer }) => answer), stage.model.paid.length]).toEqual([['ok', 'ok'], 2]);
});

test('a submit that is interrupted before it sends buys nothing, and keeps the work', async () => {
  const { stage, output } = await staged({ prompt: '{text}' });
  await stage.submit({}, { signal: AbortSignal.abort() });
  expect(stage.providers.batches).toEqual([]);
  await stage.drain();
  expect(output().map(({ answer }) => answer)).toEqual(['ok', 'ok']);
});

test('a trial, then a run cut short by the budget, pay for each row once', async () => {
  const { stage, save, output } = await staged({ prompt: '{text}', 'max-tokens': 1000 });
  save(`text\n${Array.from({ length: 7 }, (_, row) => `row ${row}`).join('\n')}`);
  stage.model.verbose = true;
  await stage.night({ limit: 2 });
  expect((await stage.night({ maxCost: 0.02 })).at(-1)?.deferred).toHaveLength(2);
  expect(output()).toHaveLength(2);
  await stage.night();
  expect([output().map(({ answer }) => answer), stage.model.paid.length]).toEqual([Array(7).fill('ok'), 7]);
});
