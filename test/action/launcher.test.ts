import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, writeFiles } from '../support/git.js';
import { GITHUB } from '../support/github.js';
import { cleanFile, createWorld } from '../support/world.js';

function copyOf(...paths: string[]) {
  const folder = scratchFolder();
  for (const path of paths) cpSync(path, join(folder, path), { recursive: true });
  return folder;
}

/** A copy with no bundle, whose install counts as done and whose build is `script`. */
function unbuilt(script: string) {
  const source = copyOf('scripts');
  writeFiles(source, {
    'node_modules/.package-lock.json': '',
    'node_modules/esbuild': '',
    'scripts/build.mjs': script,
  });
  return source;
}

test("a release's files run with no node_modules", async () => {
  const { repo, action } = await createWorld();
  repo.commit(cleanFile('next'));
  const source = copyOf('scripts', 'package.json', 'dist/bin', 'dist/grammars');
  const step = await action({ mode: 'submit', jobs: 'docs' }, { source });
  expect(step.outputs).toMatchObject({ status: 'submitted', requests: '1' });
});

test('at any other ref the bundle is built first, out of sight of every secret', async () => {
  const { action, key } = await createWorld();
  const source = unbuilt(`import { mkdirSync, writeFileSync } from 'node:fs';
    writeFileSync('seen.json', JSON.stringify(process.env));
    mkdirSync('dist/bin', { recursive: true });
    writeFileSync('dist/bin/action.js', 'console.log("started in", process.cwd(), "to", process.env.INPUT_MODE)');`);
  const step = await action({ mode: 'submit' }, { source, env: { OPENAI_API_KEY: key, NPM_TOKEN: GITHUB.token } });
  expect(step.log).toContain(`started in ${step.workspace} to submit`);
  expect(Object.keys(JSON.parse(readFileSync(join(source, 'seen.json'), 'utf8'))).sort()).toEqual(['HOME', 'PATH']);
});

test('a build that fails says so, and fails the step', async () => {
  const { action } = await createWorld();
  const step = await action({ mode: 'submit' }, { source: unbuilt('process.exit(1)') });
  expect(step).toMatchObject({ code: 1, outputs: { status: 'failed' }, summary: expect.stringContaining('Building') });
  expect(step.log).toMatch(/^::error::Building Offpeak failed/m);
});
