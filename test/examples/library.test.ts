// Runs examples/library against the stand-ins, and type-checks the examples in docs/library.md.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { benchFor, ROOT } from '../clients/bench.js';
import { scratchFolder, writeFiles } from '../support/git.js';

const example = (name: string) => readFileSync(join(ROOT, 'examples/library', name), 'utf8');
const categoryOf = (user: string) => ({ answer: { category: user.includes('charged') ? 'billing' : 'bug' } });

describe.concurrent('examples/library', () => {
  test('openai.mjs takes two batches', async (context) => {
    const { start, model, sizes } = await benchFor('openai', context);
    model.script = ({ user, schema }) => (schema ? categoryOf(user) : { text: 'Sorry.' });
    const { stdout, stderr } = await start(example('openai.mjs')).ended;
    expect([stderr, sizes()]).toEqual(['', [2, 2]]);
    expect(stdout).toMatch(/^billing: Sorry.\nbug: Sorry.\n4 answers, 0 replayed, \$0.0000\d+\n$/);
  });

  test('anthropic.mjs takes a batch a turn, and exits by itself', async (context) => {
    const { start, model, sizes } = await benchFor('anthropic', context);
    model.script = ({ user, toolResults: [text] }) =>
      text ? { text } : { toolCalls: [{ name: 'find_order', input: { id: /\d+/.exec(user)[0] } }] };
    const { code, stdout } = await start(example('anthropic.mjs')).ended;
    expect([code, stdout, sizes()]).toEqual([0, 'shipped on Monday\nwaiting for stock\n', [2, 2]]);
  });

  test("collector.mjs's files run as a requests job", async (context) => {
    const { start, model } = await benchFor('openai', context);
    model.script = ({ user }) => categoryOf(user);
    expect(await start(example('collector.mjs')).ended).toEqual({
      code: 0,
      stdout: 'T-1 billing\nT-2 bug\n',
      stderr: '',
    });
  });
});

test('the examples in docs/library.md have the types that they claim', () => {
  const page = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
  const blocks = Array.from(page.matchAll(/^```ts\n(.*?)^```/gms), ([, code], at) => [`${at}.mts`, code]);
  const cwd = scratchFolder();
  const packages = ['openai', 'zod', '@anthropic-ai', '@types'].map((name) => [
    `node_modules/${name}`,
    { link: join(ROOT, 'node_modules', name) },
  ]);
  writeFiles(cwd, { 'node_modules/offpeak': { link: ROOT }, ...Object.fromEntries([...packages, ...blocks]) });
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ');
  const command = [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, ...blocks.map(([name]) => name)];
  expect(blocks.length).toBeGreaterThan(3);
  expect(spawnSync(process.execPath, command, { cwd, encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
});
