// What a newcomer gets wrong, and hears about before it costs anything.
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { plan } from '../../../src/commands/plan.js';
import { agent } from '../../../src/jobs/own/agent.js';
import { slipIn } from '../../../src/jobs/own/schema-slips.js';
import { createStage } from '../../commands/stage.js';
import { writeFiles } from '../../support/git.js';
import { ownBench } from './bench.js';

const TABLE = { 't.csv': 'product,text\napi,red\napp,blue\n' };
const over = (job: object, files = {}) => ownBench({ table: 't.csv', output: 'o.csv', ...job }, { ...TABLE, ...files });

async function staged(job: object, files = {}) {
  const stage = await createStage();
  stage.config = { jobs: { work: { table: 't.csv', ...job } } };
  writeFiles(stage.repository.root, { ...TABLE, ...files });
  return stage;
}

describe('a module', () => {
  const tool = { description: 'Looks', input: z.object({}), execute: () => 1 };
  const prompt = 'x';

  test.each([
    [(_, { ask }) => ask('a', { prompt, max_tokens: 10 }), /no option `max_tokens`. Did you mean `maxTokens`/],
    [(_, { ask }) => ask({ prompt }), /`ask` takes a name and options/],
    [(_, { ask }) => ask('a', prompt), /`ask` takes a name and options/],
    [(_, { ask }) => ask(prompt), /`ask` takes a name and options/],
    [(_, { ask }) => ask('a', { prompt, maxTokens: '10' }), /whole number/],
    [(_, { ask }) => Promise.all([ask('a', { prompt }), ask('b', { prompt, effort: 'hard' })]), /`effort`/],
    [(_, { ask }) => ({ a: ask('a', { prompt }) }), /"a" is not awaited/],
    [(_, { ask }) => ask('a', { prompt }).category, /"a" is not awaited/],
    [(_, { ask }) => ({ a: ask('a', { prompt: '' }) }), /"a" is not awaited/],
    [(_, { ask }) => ask('b', { prompt: `Shorten ${ask('a', { prompt })}` }), /"a" is not awaited/],
    [(_, { ask, once }) => ask('b', { prompt: `Shorten ${once('a', () => 'page')}` }), /"a" is not awaited/],
    [(_, { once }) => void once('a', () => Promise.reject(new Error('Down'))), /"a" is not awaited/],
    [(_, { ask }) => ({ all: ['a'].map(async (name) => await ask(name, { prompt })) }), /holds a promise/],
    [(_, steps) => steps.agent('a', { prompt, tools: { look: tool } }), /"look" needs `run`, not `execute`/],
    [(_, steps) => steps.agent('a', { prompt, tools: [tool] }), /by name/],
    [(_, steps) => steps.agent('a', { prompt, agents: { b: { tools: { look: tool } } } }), /"look" needs `run`/],
  ])('that misuses a step buys nothing (%#)', async (module, message) => {
    const stage = await staged({ module });
    await expect(plan(stage.host())).rejects.toThrow(message);
    expect((await stage.submit()).error).toEqual({ code: 'bad-module', message: expect.stringMatching(message) });
    expect(stage.providers.batches).toEqual([]);
  });

  test('that reads a name which is no column is warned', async () => {
    const bench = over({ module: async (row) => (await row).TEXT + JSON.stringify(row) + String(row) + row.txet });
    await bench.night(() => 'ok');
    expect(bench.warnings).toEqual(['Job "work" reads `txet` of a row, which is no column. Did you mean `text`?']);
  });

  test('may start a step and await it later', async () => {
    const bench = over({
      async module(row, { ask }) {
        const [one, two] = [ask('a', { prompt: row.text }), ask('b', { prompt: row.product }).catch(() => '')];
        return (await one) + (await two);
      },
    });
    expect((await bench.night(({ user }) => user)).rounds).toBe(1);
    expect(bench.rows('o.csv')[1]).toBe('api|red|redapi|');
  });

  test('whose agent is wrong does not load', () => {
    expect(() => agent({ prompt: 'Reply to {text}' } as never)).toThrow(/function of the row/);
    expect(() => agent({ prompt: () => prompt, max_turns: 2 } as never)).toThrow(/`maxTurns`/);
  });

  test('that throws shows in the plan, with its line', async () => {
    const source = (text: string) =>
      `export default async (row, { ask }) =>\n  row.text.match(/${text}/) ? row.a.b : ask('a', { prompt: row.text });`;
    const some = await plan((await staged({ module: 'a.mjs' }, { 'a.mjs': source('red') })).host());
    expect([some.requests.length, some.failed]).toMatchObject([
      1,
      [{ path: 't.csv row 1', message: expect.stringMatching(/^Cannot read .* \(a\.mjs:2\)$/) }],
    ]);
    const all = plan((await staged({ module: 'b.mjs' }, { 'b.mjs': source('.') })).host());
    await expect(all).rejects.toMatchObject({ code: 'all-failed', message: expect.stringContaining('(b.mjs:2)') });
  });

  test('that starts with a side effect is not planned in silence', async () => {
    const stage = await staged({ module: (_, { once }) => once('a', () => 1) });
    expect((await plan(stage.host())).warnings).toEqual([expect.stringContaining('later questions are not counted')]);
  });
});

describe('a schema', () => {
  const text = { type: 'string' };

  test.each([
    [{ propertys: { a: text } }, '`schema.propertys` is no keyword of JSON Schema. Did you mean `properties`?'],
    [{ properties: { a: { tpye: 'string' } } }, '`schema.properties.a.tpye`'],
    [{ properties: { a: { anyOf: [{ enums: ['x'] }] } } }, '`enum`'],
    [{ $defs: { a: { max_length: 3 } } }, '`maxLength`'],
    [{ properties: { a: text }, require: ['a'] }, '`required`'],
    [{ properties: { category: text }, required: ['categry'] }, 'Did you mean `category`?'],
    [{ properties: { a: text }, required: ['other'], additionalProperties: false }, 'names `other`'],
  ])('with a slip is refused (%#)', async (schema, message) => {
    const job = over({ prompt: '{text}', schema: { type: 'object', ...schema } }).job();
    await expect(job.gather([])).rejects.toThrow(message);
  });

  test.each([
    { example: {}, note: 'x', nullable: true, 'x-propertys': {}, propertyOrdering: ['a'], enumNames: ['A'], form: 'x' },
    { properties: { propertys: text, tpye: text }, default: { tpye: 'string' }, const: { require: [] } },
    { description: 'x', description_de: 'y', types: ['ticket'], minContains: 1 },
    { properties: { category: text }, required: ['category', 'categories', 'other'] },
    { properties: { name1: text }, required: ['name2'], allOf: [{ properties: { name2: text } }] },
    { properties: { a1: text }, required: ['a2'], patternProperties: { '^a': text }, additionalProperties: false },
  ])('that is valid is taken (%#)', (schema) => {
    expect(slipIn(schema as never)).toBeUndefined();
  });
});

describe('a prompt', () => {
  test.each([
    [{ prompt: '{text}', system: 'You support {product}, as {"a": 1}' }, /"system" .* \{product\} is not filled in/],
    [{ prompt: '{{text}}' }, /Write \{text\}/],
    [{ reduce: '{{items}}' }, /Write \{items\}/],
    [{ rank: 'worst for {product} first' }, /"rank" is sent as it is written/],
    [{ module: () => 1, schema: { type: 'string' } }, /"schema" has no effect/],
    [{ table: undefined, requests: 'r.jsonl', output: 'o.jsonl', model: 'other' }, /"model" has no effect/],
  ])('%j gets a warning', async (job, message) => {
    const bench = over(job, { 'r.jsonl': '' });
    await bench.job().gather([]);
    expect(bench.warnings).toEqual([expect.stringMatching(message)]);
  });

  test('for many rows cannot name a column of one', async () => {
    await expect(over({ reduce: 'Sum {text} {items}' }).job().gather([])).rejects.toThrow(/not \{text\}.*"prompt"/);
  });
});

describe('an input', () => {
  test('in Markdown keeps an escaped bar, and any other its backslash', async () => {
    for (const [table, cell] of [
      ['| id | text |\n|---|---|\n| 1 | a \\| b |\n', 'a | b'],
      ['text|id\nC:\\|1\n', 'C:\\'],
    ]) {
      const { requests } = await over({ prompt: '{text}' }, { 't.csv': table }).night(() => 'ok');
      expect(requests.map(({ user }) => user)).toEqual([cell]);
    }
  });

  test('keeps a row of nulls', async () => {
    const files = { 't.jsonl': '{"text":null}\n{}\n{"text":"a"}\n' };
    const bench = over({ table: 't.jsonl', prompt: '{text}', output: 'o.jsonl' }, files);
    await bench.night(() => 'ok');
    expect(bench.lines('o.jsonl')).toEqual([
      { text: null, error: 'not asked: the row is empty' },
      { text: 'a', answer: 'ok' },
    ]);
  });

  test("that is a glob passes over empty files, and obeys the job's own lists alone", async () => {
    const files = { 'd/1.csv': 'text\na\n', 'd/2.csv': '', 'd/old.csv': 'text\nb\n' };
    const bench = over({ table: 'd/*.csv', exclude: ['d/old.csv'], prompt: '{text}' }, files);
    const { requests } = await bench.night(() => 'ok', {}, { include: ['src/**'], exclude: ['d/**'] });
    expect([requests.map(({ user }) => user), bench.warnings]).toEqual([['a'], ['d/2.csv is empty, and is left out.']]);
    await expect(bench.job({ include: ['*.tsv'] }).gather([])).rejects.toThrow('leave no file of d/*.csv');
  });

  test('that another job has yet to write names that job', async () => {
    const stage = await staged({ prompt: '{text}' });
    stage.config = { jobs: { ...stage.config.jobs, later: { table: 'out/work.csv', prompt: '{answer}' } } };
    await expect(plan(stage.host())).rejects.toThrow('job "work" has not written this file');
  });

  test('that is a folder is refused', async () => {
    const bench = ownBench({ files: 'docs/', prompt: '{content}' }, { 'docs/a.md': 'A' });
    await expect(bench.job().gather([])).rejects.toThrow('write "docs/**"');
  });
});

test('a trial says when it replaces a real output, and only then', async () => {
  const bench = over({ prompt: '{text}' });
  const warningsOf = async (inputs: object) => {
    await bench.night(() => 'ok', {}, inputs);
    return bench.warnings.splice(0);
  };
  for (const inputs of [{ limit: 1 }, { limit: 1 }, {}, { limit: 2 }]) expect(await warningsOf(inputs)).toEqual([]);
  expect(await warningsOf({ limit: 1 })).toEqual([expect.stringContaining('only 1 of the 2 rows')]);
  expect(await warningsOf({ provider: 'sandbox' })).toEqual([expect.stringContaining('replaced with samples')]);
  expect(await warningsOf({ provider: 'sandbox' })).toEqual([]);
});
