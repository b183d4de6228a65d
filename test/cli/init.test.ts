import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadSettings } from '../../src/config/load.js';
import { BUILT_IN_NAMES } from '../../src/config/schema.js';
import { createRepository, writeFiles } from '../support/git.js';
import { startNode } from '../support/process.js';
import { workflowErrors } from '../support/workflows.js';
import { CLI } from '../support/world.js';

const [WORKFLOW, CONFIG] = ['.github/workflows/offpeak.yml', '.github/offpeak.yml'];

function project(files = {}) {
  const { root } = createRepository();
  writeFiles(root, files);
  return {
    root,
    init: (flags: string[] = [], env = {}) => startNode([CLI, 'init', ...flags], root, env),
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    settings: () => loadSettings({ root, inputs: {} }),
  };
}

test('writes the nightly workflow and a config, and says what is left to do', async () => {
  const { init, read, settings } = project();
  const { stdout } = await init();
  expect(parse(read(WORKFLOW))).toEqual(parse(readFileSync('workflows/nightly.yml', 'utf8')));
  expect(await settings()).toMatchObject({ chosen: ['review'], maxCost: 5 });
  for (const step of ['replace OWNER/offpeak@v1', 'secret set ANTHROPIC_API_KEY', 'openssl rand'])
    expect(stdout).toContain(step);
});

test('fills in the Action, the provider and what the jobs need', async () => {
  const { init, read, settings, root } = project();
  const flags = ['--uses', 'acme/offpeak@v2', '--jobs', BUILT_IN_NAMES.join(), '--json'];
  expect((await init(flags, { OPENAI_API_KEY: 'set' })).json().files).toEqual([WORKFLOW, CONFIG]);
  expect(await workflowErrors(read(WORKFLOW))).toEqual([]);
  const { permissions, jobs } = parse(read(WORKFLOW));
  expect(permissions['pull-requests']).toBe('write');
  expect(jobs.offpeak.steps.at(-1)).toMatchObject({
    uses: 'acme/offpeak@v2',
    with: { 'openai-api-key': expect.stringContaining('secrets.OPENAI_API_KEY') },
  });
  expect((await settings()).chosen).toEqual(BUILT_IN_NAMES);

  writeFiles(root, { [CONFIG]: read(CONFIG).replace(/# (?=[a-z-]+: )(?!yaml)/g, '') });
  const { command } = (await settings()).jobs.get('tests') as { command: string };
  expect(command).toMatch(/^docker run .*--network none .*\{file\}$/);
});

test("keeps what is there unless forced, and follows a kept config's jobs", async () => {
  const { init, read } = project({ '.github/offpeak.yaml': 'jobs: [docs]\n' });
  expect((await init(['--json'])).json()).toMatchObject({ files: [WORKFLOW], kept: ['.github/offpeak.yaml'] });
  expect(parse(read(WORKFLOW)).permissions.contents).toBe('write');
  expect(await init()).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
  expect(read('.github/offpeak.yaml')).toBe('jobs: [docs]\n');
  expect((await init(['--force', '--json'])).json().files).toEqual([WORKFLOW, '.github/offpeak.yaml']);
});

test.each([
  [['--jobs', 'reveiw'], 'Did you mean `review`?'],
  [['--uses', 'a/b@v1\n      - run: true'], 'owner/repository@ref'],
])('%j writes nothing', async (flags, message) => {
  const { init, root } = project();
  expect(await init(flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(root, '.github'))).toBe(false);
});
