import { expect, test } from 'vitest';
import type { Seen } from '../../support/job-bench.js';
import { pathOf, proposalBench } from '../../support/proposal-bench.js';

const CODE = {
  js: 'export function f(a) {\n  return a;\n}\n',
  py: 'def f(a):\n    return a\n',
  go: 'package a\n\nfunc F() int { return 1 }\n',
};
const codeFor = (path: string) => CODE[path.slice(-2) as keyof typeof CODE] ?? CODE.js;
const manifest = (fields: object) => JSON.stringify(fields);
const told = ({ user }: Seen) => /^New test file: (.*)\nFramework: (.*)/m.exec(String(user))?.slice(1).join(' by ');

/** What the model is told for each source, or why the source is skipped. */
async function assignments(existing: Record<string, string>, sources: string[], config = {}) {
  const bench = proposalBench('tests', config, existing);
  const files = Object.fromEntries(sources.map((path) => [path, codeFor(path)]));
  const { requests } = await bench.night(files, () => ({ content: '' }));
  const skipped = bench.notes.flatMap((note) => (note.startsWith('skipped') ? [note.slice(8).split(': ')] : []));
  return Object.fromEntries([...requests.map((request) => [pathOf(request), told(request)]), ...skipped]);
}

test('each package of a monorepo has its own framework and its own place for tests', async () => {
  const existing = {
    'package.json': manifest({ devDependencies: { vitest: '4', 'eslint-plugin-jest': '1' } }),
    'beside/package.json': '\ufeff{}',
    'beside/src/old.spec.ts': '',
    'folder/package.json': `\ufeff${manifest({ scripts: { test: 'jest --ci' } })}`,
    'folder/src/__tests__/old.test.js': '',
    'mirror/package.json': manifest({ scripts: { test: 'node --test' } }),
    'mirror/test/deep/old.test.js': '',
    'configured/package.json': 'not JSON',
    'configured/jest.config.js': '',
    'configured/e2e/old.spec.ts': '',
    'mocha/package.json': manifest({ scripts: { test: 'c8 mocha --recursive' } }),
    'flat/pyproject.toml': '',
    'flat/tests/test_old.py': '',
    'nested/setup.py': '',
    'nested/tests/unit/io/old_test.py': '',
    'bare/requirements.txt': '',
    'go/go.mod': 'module a\n',
    'go/net_linux_test.go': 'package a\n',
  };
  const expected = {
    'beside/src/a/new.ts': 'beside/src/a/new.spec.ts by vitest',
    'folder/src/new.jsx': 'folder/src/__tests__/new.test.jsx by jest',
    'mirror/src/deep/new.mjs': 'mirror/test/deep/new.test.mjs by node:test',
    'configured/src/new.ts': 'configured/src/new.test.ts by jest',
    'mocha/src/new.js': 'unsupported test framework',
    'flat/src/app/io/new.py': 'flat/tests/test_io_new.py by pytest',
    'nested/app/io/new.py': 'nested/tests/unit/io/new_test.py by pytest',
    'bare/new.py': 'bare/tests/test_new.py by pytest',
    'go/new.go': 'go/new_test.go by go test',
    'go/net_linux.go': 'go/net_more_linux_test.go by go test',
    'a.test.ts': 'test file',
    'beside/vite.config.ts': 'nothing to test',
    'rust/a.rs': 'unsupported language',
    '.github/scripts/a.js': 'protected path',
  };
  expect(await assignments(existing, Object.keys(expected))).toEqual(expected);
});

test('`framework` overrides what is detected, and with a command it keeps other languages out', async () => {
  const existing = { 'package.json': manifest({ scripts: { test: 'mocha' } }) };
  expect(await assignments(existing, ['a.js', 'b.py'], { framework: 'jest' })).toEqual({
    'a.js': 'a.test.js by jest',
    'b.py': 'tests/test_b.py by pytest',
  });
  expect(await assignments(existing, ['b.py'], { framework: 'jest', command: 'jest {file}' })).toEqual({
    'b.py': 'not for this framework',
  });
});

test("a person's file is never the place, whatever its letter case", async () => {
  expect(await assignments({ 'a.test.js': '', 'A.more.test.js': '' }, ['a.js'])).toEqual({
    'a.js': 'a.more2.test.js by node:test',
  });
});

test('a test is not placed through a link', async () => {
  const bench = proposalBench('tests', {}, { tests: { link: '..' } });
  await bench.night({ 'a.py': CODE.py }, () => ({ content: '' }));
  expect(bench.notes).toEqual(['skipped a.py: no place for a test']);
});

test('two sources that want one path each get their own', async () => {
  const bench = proposalBench('tests');
  await bench.night({ 'one/a.py': CODE.py, 'two/a.py': CODE.py }, () => ({
    content: 'def test_f():\n    assert f(1)\n',
  }));
  expect(Object.keys(await bench.changes())).toEqual([
    'tests/test_a.py',
    expect.stringMatching(/^tests\/test_a_\w{6}\.py$/),
  ]);
});

test('the model sees the existing tests, what changed, and its own draft that is not merged yet', async () => {
  const source = (value: number) => ({ 'src/a.js': `${CODE.js}export function g() {\n  return ${value};\n}\n` });
  const bench = proposalBench('tests', {}, { ...source(1), 'test/a.test.js': "test('by the team', () => {});\n" });
  const first = await bench.night(source(2), () => ({ content: "test('draft', () => assert.equal(g(), 2));" }));
  for (const part of ['by the team', 'To test: g', 'from the new file: ../src/a.js', '"type": commonjs']) {
    expect(first.requests[0].user).toContain(part);
  }
  const second = await bench.night(source(3), () => ({ content: "test('later', () => assert.equal(g(), 3));" }));
  expect(second.requests[0].user).toContain("test('draft'");
  const changes = await bench.changes();
  expect(Object.keys(changes)).toEqual(['test/a.more.test.js']);
  expect(String(changes['test/a.more.test.js'].after)).toContain('later');
});

test('a change of comments, and a file of types, cost nothing', async () => {
  const bench = proposalBench('tests', {}, { 'a.js': CODE.js });
  await bench.night({ 'a.js': `/** Returns a. */\n${CODE.js}`, 'b.ts': 'export type B = 1;\n' }, () => ({
    content: '',
  }));
  expect(bench.notes).toEqual(['skipped a.js: nothing to test', 'skipped b.ts: nothing to test']);
});
