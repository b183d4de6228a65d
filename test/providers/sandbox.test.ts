import { describe, expect, test } from 'vitest';
import type { Prompt } from '../../src/engine/model.js';
import type { Answer, DirectProvider } from '../../src/engine/provider.js';
import { docsAnswer } from '../../src/jobs/docs/prompt.js';
import { FIND, FIND_ATTACKS } from '../../src/jobs/review/claims.js';
import { inspectTest } from '../../src/jobs/tests/checks.js';
import { testAnswer } from '../../src/jobs/tests/prompt.js';
import { readAnthropicLine } from '../../src/providers/anthropic/results.js';
import { createModels } from '../../src/providers/catalog.js';
import { readOpenaiLine } from '../../src/providers/openai/results.js';
import { settingsFrom } from '../support/settings.js';

const models = createModels(settingsFrom({ provider: 'sandbox' }), {});
const connect = () => models.connect('sandbox') as Promise<DirectProvider>;

async function ask(prompt: Omit<Prompt, 'maxTokens'>) {
  const request = { id: 'a', ...models.resolve('any-name').encode({ ...prompt, maxTokens: 1 }) };
  const { reply, usage } = await (await connect()).call(request);
  expect(usage).toBeUndefined();
  return reply as Answer;
}

describe('the sandbox', () => {
  test.each([FIND, FIND_ATTACKS])(
    'quotes a real line in a finding that says it is a sample',
    async ({ schema, read }) => {
      const { findings } = read(await ask({ schema, user: 'File: a.ts\n1|// A note\n2+|  const total = a + b;' }));
      expect(findings).toMatchObject([
        { line: 2, quote: 'const total = a + b;', title: expect.stringMatching(/^Sample/) },
      ]);
    },
  );

  test.each([
    ['a.ts', '1|  add() {\n2|    go();', /^ {2}\/\*\* Sample.*\*\/\n {2}add\(\) \{$/],
    ['a.py', '1|def add():\n2|\tgo()', /^def add\(\):\n\t"""Sample.*"""$/],
  ])('writes a sample comment for %s', async (path, code, replace) => {
    const user = `File: ${path}\n${code}\n- add (line 1) has no doc comment`;
    const { edits } = docsAnswer.read(await ask({ schema: docsAnswer.schema, user }));
    expect(edits).toMatchObject([{ replace: expect.stringMatching(replace) }]);
  });

  test.each([
    ['vitest', 'a.test.ts', 'js'],
    ['jest', 'a.test.js', 'js'],
    ['node:test', 'a.test.cjs', 'js'],
    ['pytest', 'test_a.py', 'python'],
    ['go test', 'a_test.go', 'go'],
  ] as const)('writes a sample test for %s that passes inspection', async (framework, path, family) => {
    const user = `File: a\n1|package shop\nNew test file: ${path}\nFramework: ${framework}`;
    const { content } = testAnswer.read(await ask({ schema: testAnswer.schema, user }));
    expect(content).toContain('Sample test');
    expect(await inspectTest(path, content, family)).toEqual({ isValid: true });
  });

  test('ranks every row', async () => {
    const schema = { properties: { order: { type: 'array', items: { type: 'number' } } } };
    expect((await ask({ schema, user: 'Order:\n[1] a\n[2] b\n[3] c' })).text).toBe('{"order":[1,2,3]}');
  });

  test("calls an agent's tools once, and then answers", async () => {
    const tools = [{ name: 'look', description: '', input: { properties: { query: { type: 'string' } } } }];
    const { toolCalls } = await ask({ tools, user: 'Go' });
    expect(toolCalls).toMatchObject([{ name: 'look', input: { query: 'Sample query' } }]);
    const last = await ask({ tools, user: [{ role: 'tool', results: [{ id: 'sample_1', text: 'Found' }] }] });
    expect(last).toEqual({ kind: 'answer', text: expect.stringMatching(/^Sample/) });
  });

  test.each([
    ['/v1/messages', readAnthropicLine],
    ['/v1/chat/completions', readOpenaiLine],
    ['/v1/responses', readOpenaiLine],
  ])("answers a ready-made request to %s in that API's form", async (endpoint, read) => {
    const { line } = await (await connect()).call({ id: 'a', endpoint, body: '{}', maxTokens: 1 });
    expect(read(line)).toMatchObject({ id: 'a', reply: { text: expect.stringMatching(/^Sample/) } });
  });
});
