import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CommandError, collect, defineJob, plan, run, submit } from '../../src/index.js';
import { scratchFolder, writeFiles } from '../support/git.js';
import { GITHUB } from '../support/github.js';
import { cleanFile, createWorld } from '../support/world.js';

test("the built package returns what --json prints, prints nothing, and ignores GitHub's variables", async () => {
  const { repo, node, cli, env, server, buggyFile, answering } = await createWorld();
  repo.commit(buggyFile('users'));
  const folder = scratchFolder();
  writeFiles(folder, {
    'node_modules/.keep': '',
    'main.mjs': `import { collect, plan, submit } from 'offpeak';
      console.log(JSON.stringify([await plan(), await submit(), await collect({ waitMinutes: 1 })]));`,
  });
  symlinkSync(resolve('.'), join(folder, 'node_modules/offpeak'));
  const planned = (await cli(['plan', '--json'])).json();
  const inAction = { ...env, GITHUB_ACTIONS: 'true', GITHUB_TOKEN: GITHUB.token, GITHUB_REPOSITORY: 'acme/app' };
  const program = await answering(node([join(folder, 'main.mjs')], repo.root, inAction));
  expect(program.stderr).toBe('');
  expect(program.json()).toMatchObject([planned, { status: 'submitted' }, { status: 'done', findings: [{ line: 2 }] }]);
  expect(server.calls.filter(({ line }) => line.includes('/repos/'))).toEqual([]);
});

test('a job may be handed over as code, in a folder with no git', async () => {
  const { env, answering } = await createWorld('openai');
  const module = defineJob({ items: () => ['a', 'b'], run: (item, { ask }) => ask('echo', { prompt: item }) });
  const events: string[] = [];
  const options = { cwd: scratchFolder(), env, config: { jobs: { echo: { module, output: 'out.jsonl' } } } };
  const report = await answering(run({ ...options, onProgress: ({ type }) => events.push(type) }));
  expect(report).toMatchObject({ status: 'done', finished: 2, files: ['out.jsonl'] });
  expect(events).toEqual(expect.arrayContaining(['sent', 'read']));
});

test('a command that fails rejects with its report, and reads no key but those it is given', async () => {
  const { repo, env } = await createWorld();
  repo.commit(cleanFile('next'));
  const error = await submit({ cwd: repo.root, env: { ...env, ANTHROPIC_API_KEY: undefined } }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(CommandError);
  expect(error).toMatchObject({ code: 'missing-key', report: { status: 'failed', requests: 0 } });
});

test.each([
  [plan, { maxCost: Number.NaN }, '`maxCost` must be a number'],
  [plan, { max_cost: 1 }, 'Did you mean `maxCost`?'],
  [plan, { cwd: 'no/such/folder' }, '`cwd` must be a folder'],
  [plan, { config: { 'max-cots': 1 } }, 'nearest valid key is `max-cost`'],
  [submit, { dryRun: true }, 'Call `plan`'],
  [collect, { repo: 'acme/app' }, 'needs `github: { token }`'],
  [collect, { signal: true }, 'must be an AbortSignal'],
])('wrong options are refused: case %#', async (command, options, message) => {
  await expect(command({ cwd: scratchFolder(), env: {}, ...options } as never)).rejects.toThrow(message);
});

test('a collect that is interrupted after it has read the answers leaves the work pending, for the next', async () => {
  const { env, providers, model } = await createWorld();
  const module = defineJob({ items: () => ['a'], run: (item, { ask }) => ask('echo', { prompt: item }) });
  const options = { cwd: scratchFolder(), env, config: { jobs: { echo: { module, output: 'out.jsonl' } } } };
  await submit(options);
  providers.endBatches();
  expect(await collect({ ...options, signal: AbortSignal.abort() })).toMatchObject({ status: 'pending' });
  expect(await collect(options)).toMatchObject({ status: 'done', finished: 1 });
  expect(model.paid).toHaveLength(1);
});
