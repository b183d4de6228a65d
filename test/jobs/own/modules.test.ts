import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { agent } from '../../../src/jobs/own/agent.js';
import { defineJob } from '../../../src/jobs/own/define-job.js';
import { ownBench } from './bench.js';

const TABLE = { 't.csv': 'ID,Text\n1,red\n2,blue\n' };
const over = (module: unknown, files = {}) =>
  ownBench({ table: 't.csv', id: 'id', module, output: 'o.csv' }, { ...TABLE, ...files });

describe('a job in code', () => {
  test('runs its steps in rounds, its side effects once, and a second time for nothing', async () => {
    let effects = 0;
    const job = (suffix: string) =>
      defineJob(async (row, { ask, once }) => {
        const number = await once('count', () => ++effects);
        const schema = z.object({ size: z.number(), note: z.string().optional() });
        const [{ size }, word] = await Promise.all([
          ask('size', { prompt: `Size ${row.text}`, schema }),
          ask('word', { prompt: `Word ${row.text}`, model: 'other' }),
        ]);
        return { number, last: await ask('last', { prompt: `${size} ${word}${suffix}` }) };
      });
    const answer = ({ user, schema, model }) => (schema ? { size: user.length, note: null } : `${model}(${user})`);
    const bench = over(job(''));
    expect((await bench.night(answer)).rounds).toBe(2);
    expect(bench.rows('o.csv')).toEqual([
      'ID|Text|number|last|error',
      '1|red|1|bench(8 other(Word red))|',
      '2|blue|2|bench(9 other(Word blue))|',
    ]);
    expect((await bench.night(answer)).requests).toEqual([]);
    expect((await bench.night(answer, { module: job('!') })).requests).toHaveLength(2);
    expect([effects, bench.rows('o.csv')[1]]).toEqual([2, '1|red|1|bench(8 other(Word red)!)|']);
  });

  test('at most 32 side effects run at a time', async () => {
    let running = 0;
    let most = 0;
    async function effect() {
      most = Math.max(most, ++running);
      await setImmediate();
      running -= 1;
    }
    const table = `id\n${Array.from({ length: 100 }, (_, id) => id).join('\n')}`;
    await over((_, { once }) => once('effect', effect), { 't.csv': table }).night(() => '');
    expect(most).toBe(32);
  });

  test("an exception is its row's error, and mending the code costs nothing", async () => {
    const job = (broken: string) =>
      defineJob(async (row, { ask }) => {
        const answer = await ask('a', { prompt: row.text });
        if (row.text === broken) throw new Error('Oops');
        return answer;
      });
    const bench = over(job('red'));
    expect((await bench.night(() => 'ok')).failed).toMatchObject([{ reason: 'error', message: 'Oops' }]);
    expect(bench.rows('o.csv').slice(1)).toEqual(['1|red||error: Oops', '2|blue|ok|']);
    expect((await bench.night(() => 'ok', { module: job('') })).requests).toEqual([]);
    expect(bench.rows('o.csv')[1]).toBe('1|red|ok|');
  });

  test.each([
    [
      async (_, { ask }) => Promise.all([ask('a', { prompt: 'x' }), ask('a', { prompt: 'y' })]),
      /Two steps are called "a"/,
    ],
    [async (_, { ask, once }) => once('outer', () => ask('a', { prompt: 'x' })), /cannot run inside "outer"/],
    [async (_, { ask }) => ask(1, { prompt: 'x' }), /first argument/],
    [async (_, { ask }) => ask('a', {}), /needs a "prompt"/],
    [async (_, { ask }) => ask('a', { prompt: 'x', schema: { type: 'object' } }), /Zod 4/],
  ])('a misused step is explained (%#)', async (run, message) => {
    expect((await over(run).night(() => 'ok')).failed[0].message).toMatch(message);
  });

  test('a module brings its own items, and needs no import', async () => {
    const source = `export default { async *items() { yield { n: 1 }; yield { n: 2 }; }, run: ({ n }, { ask }) => ask('a', { prompt: 'Say ' + (n + 1) }) };`;
    const bench = ownBench({ module: './job.mjs', output: 'o.jsonl' }, { 'job.mjs': source });
    await bench.night(({ user }) => user);
    expect(bench.lines('o.jsonl')).toEqual([
      { n: 1, answer: 'Say 2' },
      { n: 2, answer: 'Say 3' },
    ]);
  });

  test('a date in an item is text in the output, and an item that is not data is explained', async () => {
    const over = (item: object) => ownBench({ module: { items: () => [item], run: () => 1 }, output: 'o.csv' });
    const bench = over({ at: new Date(0) });
    await bench.night(() => '');
    expect(bench.rows('o.csv')[1]).toBe('1970-01-01T00:00:00.000Z|1|');
    expect((await over({ save() {} }).night(() => '')).errors).toMatchObject([{ code: 'bad-module' }]);
  });

  test('a schema may come from another copy of Zod', async () => {
    const other: typeof z = createRequire(import.meta.url)('zod');
    expect(other.ZodObject).not.toBe(z.ZodObject);
    const schema = other.object({ kind: other.enum(['warm', 'cold']).describe('The feel') });
    const bench = over((row, { ask }) => ask('a', { prompt: row.text, schema }));
    const { requests } = await bench.night(() => '{"kind": "Warm"}');
    expect(requests[0].schema).toMatchObject({
      properties: { kind: { enum: ['warm', 'cold'], description: 'The feel' } },
    });
    expect(bench.rows('o.csv')[1]).toBe('1|red|warm|');
  });

  test.each([
    [null, /no such file/],
    ['export default 5', /default export should be a job/],
    ['throw new Error("Oops")', /could not be loaded \(Oops\)/],
  ])('a module that is %s is refused', async (source, message) => {
    await expect(over('./job.mjs', { 'job.mjs': source }).job().gather([])).rejects.toThrow(message);
  });
});

describe('an agent', () => {
  const calling = (...calls: [string, object][]) => ({
    kind: 'answer',
    text: '',
    toolCalls: calls.map(([name, input], at) => ({ id: `call_${at}`, name, input })),
  });
  const resultsIn = (user) => user.findLast(({ role }) => role === 'tool')?.results;

  test('all rows share a round a turn, and no tool runs twice', async () => {
    const runs: string[] = [];
    const bench = over(
      agent({
        prompt: (row) => row.text,
        schema: z.object({ seen: z.string() }),
        tools: {
          look: {
            description: 'Looks',
            input: z.object({ at: z.string() }),
            run: ({ at }) => ({ at, run: runs.push(at) }),
          },
        },
      }),
    );
    const answer = ({ user }) =>
      resultsIn(user) ? { seen: resultsIn(user)[0].text } : calling(['look', { at: user[0].text }]);
    expect((await bench.night(answer)).rounds).toBe(2);
    const again = await bench.night(answer);
    expect([again.requests, again.files, runs]).toEqual([[], ['o.csv', 'o.transcripts.txt'], ['red', 'blue']]);
    expect(bench.rows('o.csv')[1]).toBe('1|red|{"at":"red","run":1}|');
    expect(bench.read('o.transcripts.txt')).toContain(
      '=== t.csv #1\n\n--- agent\n\nUser:\n    red\n\nCall to look, turn 1:\n    {"at":"red"}\n\nResult of look:\n    {"at":"red","run":1}\n',
    );
  });

  test('a wrong call or a tool that throws goes back to the model', async () => {
    const run = () => Promise.reject(new Error('Down'));
    const bench = over(
      agent({ prompt: () => 'Go', tools: { look: { description: '', input: z.object({ at: z.string() }), run } } }),
    );
    const calls = calling(['look', { at: 'x' }], ['look', { at: 1 }], ['constructor', {}]);
    const { requests } = await bench.night(({ user }) => (resultsIn(user) ? 'Sorry' : calls));
    expect(resultsIn(requests[1].user)).toEqual([
      { id: 'call_0', isError: true, text: 'Down' },
      { id: 'call_1', isError: true, text: expect.stringContaining('at Invalid input') },
      { id: 'call_2', isError: true, text: 'There is no tool called constructor.' },
    ]);
  });

  test('stops at its turn limit, and still leaves a transcript', async () => {
    let runs = 0;
    const tools = { look: { description: '', input: z.object({}), run: () => ++runs } };
    const bench = over(agent({ prompt: (row) => row.text, maxTurns: 3, tools }));
    const { rounds, requests } = await bench.night(() => calling(['look', {}]));
    expect([rounds, runs]).toEqual([3, 4]);
    expect(JSON.stringify(requests.at(-1)?.user)).toContain('last turn');
    expect(bench.rows('o.csv')[1]).toMatch(/limit of 3 turns/);
    expect(bench.read('o.transcripts.txt')).toContain('Stopped:');
  });

  test('starts sub-agents side by side', async () => {
    const bench = over(
      agent({ prompt: (row) => row.text, agents: { helper: { description: 'Helps', system: 'Help.' } } }),
    );
    const { rounds } = await bench.night(({ user, system }) => {
      if (system === 'Help.') return user[0].text.toUpperCase();
      const task = user[0].text;
      return (
        resultsIn(user)
          ?.map(({ text }) => text)
          .join() ?? calling(['helper', { task: `${task} a` }], ['helper', { task: `${task} b` }])
      );
    });
    expect([rounds, bench.rows('o.csv')[1]]).toEqual([3, '1|red|RED A,RED B|']);
    expect(bench.read('o.transcripts.txt')).toContain('--- agent/1.2 helper\n\nUser:\n    red b');
  });
});
