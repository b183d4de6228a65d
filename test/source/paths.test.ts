import { expect, test } from 'vitest';
import { matcherOf } from '../../src/source/globs.js';
import { isTestFile } from '../../src/source/test-files.js';

test.each([
  [['src'], 'src/a/b.ts', 'srcs/a.ts'],
  [['./src/'], 'src/.hidden', 'lib/src/a.ts'],
  [['/src/**'], 'src/line\nbreak/a.ts', 'a.ts'],
  [['src/*'], 'src/a.ts', 'src/a/b.ts'],
  [['*.gen.ts'], 'a/b.gen.ts', 'a/b.ts'],
  [['./*.ts'], 'a.ts', 'a/b.ts'],
  [['**/*.{ts,py}'], 'a.py', 'a.go'],
  [['app/(shop)'], 'app/(shop)/a.ts', 'app/shop/a.ts'],
  [['app/[id]/**'], 'app/[id]/a.ts', 'app/x/a.ts'],
  [['src', '!src/old'], 'src/a.ts', 'src/old/a.ts'],
  [['!docs/**'], 'a.ts', 'docs/a.ts'],
])('%j matches %j and not %j', async (globs, yes, no) => {
  const matches = await matcherOf(globs);
  expect([matches(yes), matches(no)]).toEqual([true, false]);
});

test('test files are known by the conventions of each language', () => {
  const tests = [
    'a.test.ts',
    'a.spec.jsx',
    'pkg/a_test.go',
    'test_a.py',
    'src/__tests__/a.js',
    'src/test/java/A.java',
    'App.Tests/A.cs',
    'UserTest.php',
    'a_spec.rb',
    'conftest.py',
  ];
  const others = [
    'latest.ts',
    'src/contest/a.go',
    'Manifest.java',
    'attests/a.py',
    'testing.go',
    'AUDIT.java',
    'PodSpec.java',
  ];
  expect([...tests, ...others].filter(isTestFile)).toEqual(tests);
});
