import { expect, test } from 'vitest';
import { inspectTest } from '../../../src/jobs/tests/checks.js';
import { familyOf } from '../../../src/jobs/tests/framework.js';

const inspect = (path: string, content: string) => inspectTest(path, content, familyOf(path) ?? 'js');
const go = (body: string) => `package a\n\nfunc TestF(t *testing.T) {\n\t${body}\n}\n`;

test.each([
  ['a.js', "test('a', () => expect(f(1)).toBe(2));"],
  ['a.js', "test('a', async () => { await expect(f()).rejects.toThrow(); });"],
  ['a.js', "test('a', (t) => t.assert.equal(f(), 2));"],
  ['a.js', "test('a', () => assert.throws(() => f()));"],
  ['a.js', "import { equal } from 'node:assert/strict';\ntest('a', () => equal(f(), 2));"],
  ['a.js', "const { ok } = require('assert');\ntest('a', () => ok(f()));"],
  ['a.ts', "vi.mock('a', (load) => load<typeof import('a')>());\nit.each([1])('a', (n) => expect(f(n)).toBe(2));"],
  ['a.py', 'def test_f():\n    assert f(1) == 2\n'],
  ['a.py', 'def test_f():\n    with pytest.raises(ValueError):\n        f(1)\n'],
  ['a.py', 'def test_f(m):\n    f(m)\n    m.assert_called_once()\n'],
  ['a.go', go('if F() != 1 { t.Fatal("no") }')],
  ['a.go', go('require.NoError(t, F())')],
  ['a.go', go('t.Run("a", func(t *testing.T) { t.Skip() }); require.NoError(t, F())')],
  ['a.go', 'package a\n\nfunc (s *Suite) TestF() { require.NoError(s.T(), F()) }\n'],
])('%s is sound: %j', async (path, content) => {
  expect(await inspect(path, content)).toEqual({ isValid: true, flaw: undefined });
});

test.each([
  ['a.js', "test('a', () => { f(1); });"],
  ['a.js', "test('expect(f()).toBe(1)', () => { /* assert.ok(f()) */ });"],
  ['a.js', "test('a', () => expect(true).toBe(true));"],
  ['a.js', "test('a', () => { expect(f(1)); });"],
  ['a.js', "test('a', () => assert.ok(1 === 1));"],
  ['a.js', "test.skip('a', () => expect(f()).toBe(1));"],
  ['a.js', "describe.skip('a', () => { it('b', () => expect(f()).toBe(1)); });"],
  ['a.js', "test('a', { skip: true }, () => assert.ok(f()));"],
  ['a.py', 'def test_f():\n    f()\n    assert True\n'],
  ['a.py', '@pytest.mark.skip\ndef test_f():\n    assert f()\n'],
  ['a.go', go('_ = F().Error()')],
  ['a.go', go('require.NoError(t, F())').replace('TestF', 'Testf')],
  ['a.go', go('if os.Getenv("DB") == "" { t.Skip("no database") }; require.NoError(t, F())')],
  ['a.go', go('t.Run("a", func(t *testing.T) { t.SkipNow(); require.NoError(t, F()) })')],
])('%s asserts nothing: %j', async (path, content) => {
  expect(await inspect(path, content)).toEqual({ isValid: true, flaw: 'test has no assertions' });
});

test.each([
  ['a.js', "test('a', () => expect(f().toBe(1));"],
  ['a.ts', 'const a = 1;\nconst a = 2;\n'],
  ['a.py', 'def test_f():\nassert f()\n'],
  ['a.py', 'def test_f():\n    a = 1\n  assert f()\n'],
  ['a.py', 'def test_f():\n    print "a"\n'],
  ['a.go', 'func TestF(t *testing.T) {}\n'],
])('%s does not parse: %j', async (path, content) => {
  expect((await inspect(path, content)).isValid).toBe(false);
});

test.each([
  ['[REDACTED]', 'test holds a redaction mark'],
  ['\u202e', 'test holds hidden characters'],
])('a test with %j in it is not proposed', async (text, flaw) => {
  expect(await inspect('a.js', `test('a', () => expect(f('${text}')).toBe(1));`)).toEqual({ isValid: true, flaw });
});
