import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { suspectedBugs } from '../../../src/jobs/proposal.js';
import { scratchFolder, writeFiles } from '../../support/git.js';
import type { Seen } from '../../support/job-bench.js';
import { pathOf, proposalBench } from '../../support/proposal-bench.js';

const DOUBLE = 'export function double(value) {\n  return value * 2;\n}\n';
const isRepair = ({ user }: Seen) => String(user).includes('The test file that failed');
const project = (fields = {}) => ({
  'package.json': JSON.stringify({ type: 'module', ...fields }),
  '.gitignore': 'node_modules\n.env\n',
});
const nodeBench = (config = {}, fields = {}) =>
  proposalBench('tests', { command: 'node --test {file}', ...config }, project(fields));
const nodeTest = (request: Seen, body: string) => ({
  content: `import assert from 'node:assert';
import fs from 'node:fs';
import test from 'node:test';
import { double } from ${JSON.stringify(`./${pathOf(request)}`)};
test('double', async () => { ${body} });`,
});
const proofs = ({ records }: ReturnType<typeof nodeBench>) =>
  Object.fromEntries(records.proposals.open.map(({ source, proof }) => [source, proof]));

test('without a command, a test is read but not run', async () => {
  const marker = join(scratchFolder(), 'ran');
  const bench = proposalBench('tests', {}, project());
  const { requests } = await bench.night({ 'a.js': DOUBLE, 'b.js': DOUBLE }, (request) => {
    const body = pathOf(request) === 'a.js' ? `fs.writeFileSync('${marker}', ''); assert.ok(double(1));` : 'assert.ok(';
    return { content: `\`\`\`js\n${nodeTest(request, body).content}\n\`\`\`` };
  });
  expect(proofs(bench)).toEqual({ 'a.js': 'Not run. It parses and has assertions' });
  expect(String((await bench.changes())['a.test.js'].after)).toMatch(/^import .*\}\);\n$/s);
  expect([requests.length, existsSync(marker), bench.notes]).toEqual([
    2,
    false,
    ['dropped b.js: test has a syntax error'],
  ]);
});

test('node:test: a test stays if it passes three times, and a failure gets one repair', async () => {
  const runs = scratchFolder();
  const counting = (name: string) => `fs.appendFileSync('${runs}/${name}', 'x');`;
  const flaky = `${counting('flaky')} assert.ok(fs.readFileSync('${runs}/flaky').length !== 3);`;
  const bodies: Record<string, string[]> = {
    'it is $(sound).js': [`${counting('sound')} assert.equal(double(2), 4);`],
    'mended.js': ['assert.equal(double(617), 0);', 'assert.equal(double(1), 2);'],
    'buggy.js': ['assert.equal(double(1), 3);', 'assert.equal(double(1), 4);'],
    'flaky.js': [flaky, flaky],
    'hollow.js': ['double(1);'],
  };
  const bench = nodeBench();
  const files = Object.fromEntries(Object.keys(bodies).map((path) => [path, DOUBLE]));
  const { requests, failed } = await bench.night(files, (request) => ({
    ...nodeTest(request, bodies[pathOf(request)][Number(isRepair(request))]),
    suspectedBug: isRepair(request)
      ? { 'buggy.js': 'Gives 2, not 3.', 'mended.js': 'Never 0.' }[pathOf(request)]
      : { 'it is $(sound).js': 'Seen before any run.' }[pathOf(request)],
  }));
  expect(proofs(bench)).toEqual({
    'it is $(sound).js': 'Passed 3 times',
    'mended.js': 'Repaired after a failure, then passed 3 times',
  });
  expect(readFileSync(join(runs, 'sound'), 'utf8')).toBe('xxx');
  expect(bench.notes).toEqual([
    'dropped buggy.js: test fails',
    'dropped flaky.js: test fails',
    'dropped hollow.js: test has no assertions',
  ]);
  const repairs = Object.fromEntries(requests.filter(isRepair).map((request) => [pathOf(request), request.user]));
  expect(Object.keys(repairs).sort()).toEqual(['buggy.js', 'flaky.js', 'mended.js']);
  expect(repairs['mended.js']).toContain('1234');
  expect(repairs['flaky.js']).toContain('It is flaky');
  expect(suspectedBugs(bench.records.proposals)).toEqual([
    { job: 'tests', path: 'it is $(sound).js', text: 'Seen before any run.' },
    { job: 'tests', path: 'mended.js', text: 'Never 0.' },
    { job: 'tests', path: 'buggy.js', text: 'Gives 2, not 3.' },
  ]);
  expect([failed, bench.repo.git(['status', '--porcelain'])]).toEqual([[], '']);
});

test('a run sees the dependencies, but no secret, no git and not the work tree', async () => {
  const seen = join(scratchFolder(), 'seen.json');
  const bench = nodeBench({ 'pass-env': ['DATABASE_NAME'] });
  Object.assign(bench.env, {
    ANTHROPIC_API_KEY: 'hidden',
    GITHUB_TOKEN: 'hidden',
    OTHER: 'hidden',
    DATABASE_NAME: 'shop',
  });
  writeFiles(bench.repo.root, { '.env': 'hidden', 'node_modules/one/index.js': 'module.exports = 1;' });
  const body = `fs.writeFileSync('${seen}', JSON.stringify([process.env, fs.readdirSync('.'), process.cwd()]));
    assert.equal(double((await import('one')).default), 2);
    fs.appendFileSync('node_modules/one/index.js', '// changed');`;
  await bench.night({ 'a.js': DOUBLE }, (request) => nodeTest(request, body));
  expect(proofs(bench)).toEqual({ 'a.js': 'Passed 3 times' });
  const [env, names, cwd] = JSON.parse(readFileSync(seen, 'utf8'));
  expect(Object.values(env)).not.toContain('hidden');
  expect(env).toMatchObject({ DATABASE_NAME: 'shop', GIT_CONFIG_GLOBAL: '/dev/null', HOME: join(cwd, '../home') });
  expect(names).toEqual(['.gitignore', 'a.js', 'a.test.js', 'node_modules', 'package.json']);
  expect(readFileSync(join(bench.repo.root, 'node_modules/one/index.js'), 'utf8')).toBe('module.exports = 1;');
  expect(existsSync(cwd)).toBe(false);
});

test('the output that a repair sees is redacted, and says when time ran out', async () => {
  const parts = ['ghp_', 'aB3dE6gH9jK2mN5pQ8', 'sT1vW4yZ7cF0iL3oR6'];
  const command = `printf '%s%s%s\\n' ${parts.join(' ')}; echo "$SHOP_URL"; sleep 300 # {file}`;
  const bench = nodeBench({ command, 'timeout-seconds': 1, 'pass-env': ['SHOP_URL'] });
  bench.env.SHOP_URL = 'not-for-the-model';
  const { requests } = await bench.night({ 'a.js': DOUBLE }, (request) => nodeTest(request, 'assert.ok(double(1));'));
  expect(requests[1].user).toMatch(/stopped after 1 second\.\n\[REDACTED\]\n\[REDACTED\]/);
});

test('a secret that a failure prints without its name is hidden from the repair', async () => {
  const [chosen, random] = ['Summer2031!', ['q8Zr3Lm1Xv7T', 'b2Nc9Kd4Hs6W'].join('/')];
  const files = { ...project(), 'keys.config.js': `export const apiKey = '${random}';\n` };
  const bench = proposalBench('tests', { command: 'node --test {file}' }, files);
  const source = `import { apiKey } from './keys.config.js';
const password = '${chosen}';
export const double = () => [password, apiKey].join(' and ');
`;
  const { requests } = await bench.night({ 'a.js': source }, (request) =>
    nodeTest(request, 'assert.fail(double());\nassert.ok(double());'),
  );
  expect(requests[1].user).toContain('[REDACTED] and [REDACTED]');
  for (const secret of [chosen, random]) expect(JSON.stringify(requests)).not.toContain(secret);
});

test.each([
  ["echo '# tests 0' # {file}", 'the command does not find the test'],
  ["printf '\\033[34m# pass 0\\033[39m' # {file}", 'every test is skipped'],
])('%s ends well, and is no pass', async (command, reason) => {
  const bench = nodeBench({ command });
  await bench.night({ 'a.js': DOUBLE }, (request) => nodeTest(request, 'assert.equal(double(1), 3);'));
  expect([proofs(bench), bench.notes]).toEqual([{}, [`dropped a.js: ${reason}`]]);
});

test('a test that the command passes without reading is proposed as not run', async () => {
  const bench = nodeBench({ command: 'true {file}' });
  await bench.night({ 'a.js': DOUBLE }, (request) => nodeTest(request, 'assert.equal(double(1), 3);'));
  expect(proofs(bench)).toEqual({
    'a.js': 'Not run. It parses and has assertions, but the command passes without reading it',
  });
});

test('a runner that reads a path with brackets as a glob gets the pattern that matches it', async () => {
  // As `node --test` does from Node 21 on.
  const runner = `[ "$1" = '[[]id]/a.test.js' ] || { echo 'ℹ tests 0'; exit; }\n! grep -qx ')' '[id]/a.test.js'\n`;
  const bench = proposalBench('tests', { command: 'sh runner.sh {file}' }, { 'runner.sh': runner });
  await bench.night({ '[id]/a.js': DOUBLE }, (request) => nodeTest(request, 'assert.equal(double(1), 2);'));
  expect(proofs(bench)).toEqual({ '[id]/a.js': 'Passed 3 times' });
});

test.each([
  ['no such program', { command: 'no-such-runner {file}' }, '', /no-such-runner.*not found/],
  ['no such script', { command: 'node runner.js {file}' }, '', /Cannot find module/],
  ['a dependency is not installed', {}, "await import('one');", /the dependency one is not installed/],
])('%s: the run fails, buys no repair and keeps the answer', async (_, config, lead, message) => {
  const bench = nodeBench(config, { dependencies: { one: '1' } });
  const answer = (request: Seen) => nodeTest(request, `${lead} assert.equal(double(1), 2);`);
  const first = await bench.night({ 'a.js': DOUBLE }, answer);
  expect(first.errors).toMatchObject([{ code: 'command-failed', message: expect.stringMatching(message) }]);
  expect(first.requests).toHaveLength(1);

  writeFiles(bench.repo.root, { 'node_modules/one/index.js': '' });
  expect((await bench.night({}, answer, { command: 'node --test {file}' })).requests).toEqual([]);
  expect(proofs(bench)).toEqual({ 'a.js': 'Passed 3 times' });
});

test("a package that the model made up is the test's fault", async () => {
  const bench = nodeBench();
  const answer = (request: Seen) => nodeTest(request, "await import('made-up'); assert.ok(double(1));");
  const { requests, errors } = await bench.night({ 'a.js': DOUBLE }, answer);
  expect([requests.length, errors, bench.notes]).toEqual([2, [], ['dropped a.js: test fails']]);
});

test('vitest: a TypeScript test of a workspace package is repaired and passes', async () => {
  const files = { ...project({ devDependencies: { vitest: '4' } }), 'packages/app/package.json': '{}' };
  const bench = proposalBench('tests', { command: 'vitest run {file}' }, files);
  // This stands for an install. Linking to our own node_modules would have all of it copied.
  const installed = join(realpathSync('node_modules'), 'vitest');
  mkdirSync(join(bench.repo.root, 'node_modules'));
  writeFiles(bench.repo.root, {
    'node_modules/.bin/vitest': { executable: `#!/bin/sh\nexec node '${installed}/vitest.mjs' "$@"\n` },
  });
  const { requests } = await bench.night(
    { 'packages/app/a.ts': DOUBLE.replace('(value', '(value: number') },
    (request) => ({
      content: `import { expect, test } from 'vitest';
import { double } from './a';
test('doubles', () => expect(double(617)).toBe(${isRepair(request) ? 1234 : 0}));`,
    }),
  );
  expect(requests[1].user).toContain('expected 1234 to be +0');
  expect(proofs(bench)).toEqual({ 'packages/app/a.ts': 'Repaired after a failure, then passed 3 times' });
});
