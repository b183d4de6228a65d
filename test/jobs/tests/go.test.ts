// No Go is needed: the commands print what Go 1.26 does.
import { expect, test } from 'vitest';
import { withoutClashes } from '../../../src/jobs/tests/go-names.js';
import { proposalBench } from '../../support/proposal-bench.js';

const file = (code: string, name = 'a') => `package ${name}\n\n${code}\n`;
const SOURCE = file('func F() int { return 1 }');
const answer = () => ({ content: file('func TestF(t *testing.T) { require.Equal(t, 1, F()) }') });

test.each([
  ['// TestF checks é.\nfunc TestF() {}', 'func TestF() {}\nfunc TestF2() {}', '// TestF3 checks é.\nfunc TestF3() {}'],
  ['type fake int\nvar b = fake(x.y("fake"))', 'type (\nfake int\n)', 'type fake2 int\nvar b = fake2(x.y("fake"))'],
  ['var (\nb, c = 1, T{d: c}\n)', 'const c = 1', 'var (\nb, c2 = 1, T{d: c2}\n)'],
  ['func ExampleF() {}', 'func ExampleF() {}', 'func ExampleF_more2() {}'],
  ['func init() {}\nvar _ = 1', 'func init() {}\nvar _ = 1', 'func init() {}\nvar _ = 1'],
  ['func get() {}', 'func (s S) get() { var get int }', 'func get() {}'],
  ['func TestMain() {}', 'func TestMain() {}', undefined],
  ['var b = T{b: 1}', 'var b = 1', undefined],
  ['type b int\nvar c = x.b', 'var b = 1', undefined],
])('%j beside %j becomes %j', async (own, other, expected) => {
  expect(await withoutClashes(file(own), [file(other)])).toBe(expected && file(expected));
});

test('an external test package has names of its own', async () => {
  const own = file('func TestF() {}', 'a_test');
  expect(await withoutClashes(own, [file('func TestF() {}')])).toBe(own);
});

test("no test takes a name of the package, of the same night's tests or of an earlier night's", async () => {
  const bench = proposalBench('tests', {}, { 'old_test.go': answer().content });
  await bench.night({ 'a.go': SOURCE, 'b.go': SOURCE, 'inner/a.go': SOURCE }, answer);
  await bench.night({ 'c.go': SOURCE }, answer);
  const names = Object.values(await bench.changes()).map(({ after }) => /Test\w+/.exec(String(after))?.[0]);
  expect(names.sort()).toEqual(['TestF', 'TestF2', 'TestF3', 'TestF4']);
});

const failing = (output: string, when = 'true') => `if ${when}; then printf -- '${output}'; exit 1; fi # {dir}`;
const WITH_TEST = 'grep -q TestF a_test.go';

test.each([
  [
    'another test of the package fails',
    failing('--- FAIL: TestOther (0.00s)\\n    other_test.go:9: dial tcp: refused\\nFAIL'),
    { requests: 1, errors: [], notes: ['dropped a.go: the command fails without the test too'] },
  ],
  [
    'the test names the wrong package',
    failing('found packages b (a.go) and a (a_test.go)', '! grep -q "go:build ignore" a_test.go'),
    { requests: 2, errors: [], notes: ['dropped a.go: test fails'] },
  ],
  [
    'a module that only tests import is missing',
    failing(
      'go: downloading x.test/b v1.0.0\\nmodule lookup disabled by GOPROXY=off\\nFAIL\\tm [setup failed]',
      WITH_TEST,
    ),
    { requests: 1, errors: [{ message: expect.stringContaining('x.test/b is not installed') }], notes: [] },
  ],
  [
    'the command runs in another module',
    failing('main module (m) does not contain package m/sub\\nFAIL\\t./sub [setup failed]'),
    { requests: 1, errors: [{ code: 'command-failed' }], notes: [] },
  ],
])('a repair is bought only if it can help: %s', async (_, command, expected) => {
  const bench = proposalBench('tests', { command });
  const { requests, errors } = await bench.night({ 'a.go': SOURCE }, answer);
  expect({ requests: requests.length, errors, notes: bench.notes }).toMatchObject(expected);
});
