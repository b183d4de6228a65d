// The samples are what Go 1.26, jest 30, vitest 4, pytest 9 and Node 24 print.
import { expect, test } from 'vitest';
import { cleanEnvironment } from '../../../src/jobs/tests/clean-environment.js';
import { findsNoTest, mayBePackage, probeFor, skipsEveryTest } from '../../../src/jobs/tests/diagnosis.js';

const exit = (output: string, code = 0) => ({ code, output, timedOut: false });

test.each([
  ['ℹ tests 0\nℹ pass 0', true],
  ['No test files found, exiting with code 0', true],
  ['No tests found, exiting with code 0', true],
  ['ok  \tm\t0.003s [no tests to run]\n', true],
  ['ok  \tm\t0.003s [no tests to run]\nok  \tm/a\t0.004s\n', false],
  ['ok 1 - a\n# tests 1', false],
])('%j found no test: %s', (output, expected) => {
  expect(findsNoTest(exit(output))).toBe(expected);
});

test.each([
  ['ℹ tests 1\nℹ pass 0\nℹ fail 0\nℹ skipped 1', true],
  ['Tests:       1 skipped, 1 total', true],
  ['      Tests  1 skipped | 1 todo (2)', true],
  ['====== 1 skipped in 1.05s ======', true],
  ['1 skipped in 0.82s', true],
  ['Tests:       1 skipped, 1 passed, 2 total', false],
  ['      Tests  1 passed | 1 skipped (2)', false],
  ['====== 1 passed, 1 skipped in 1.05s ======', false],
])('%j skipped every test: %s', (output, expected) => {
  expect(skipsEveryTest(exit(output))).toBe(expected);
});

test('a run in which every test failed skipped none', () => {
  expect(skipsEveryTest(exit('ℹ tests 1\nℹ pass 0\nℹ fail 1', 1))).toBe(false);
});

test('a jest that does not compile TypeScript is asked with a typed test, which needs no types of its own', () => {
  expect(mayBePackage(exit('    Jest failed to parse a file. This happens e.g. when', 1), 'jest')).toBe(true);
  expect(mayBePackage(exit('    Expected: 5\n    Received: 4', 1), 'jest')).toBe(false);
  expect(probeFor('jest', 'a.test.ts')).toBe("// @ts-nocheck\ntest('runs', (): void => {});\n");
  expect(probeFor('jest', 'a.test.js')).not.toContain('void');
});

test('Go keeps its build cache from one test to the next', () => {
  const env = cleanEnvironment({ HOME: '/home/dev' }, { home: '/empty', programs: [], passEnv: [] });
  expect(env).toMatchObject({ HOME: '/empty', GOCACHE: '/home/dev/.cache/go-build' });
});
