import { expect, test } from 'vitest';
import { relatedCode } from '../../../src/source/context/related.js';
import { LANGUAGES, lineOf, sample } from '../languages.js';
import { project } from './project.js';

test('the second round sees the definitions that a function uses, and its callers', async () => {
  const { sources, file } = await project({
    'tax.ts': "import { rate } from './rates';\n\nexport function tax(cents) {\n  return cents * rate();\n}\n",
    'rates.ts': '/** In percent. */\nexport function rate() {\n  return 19;\n}\n\nexport function other() {}\n',
    'cart.ts': "import { tax } from './tax';\n// The tax is added.\n\nfunction total() {\n  return tax(0);\n}\n",
    'own-function.ts': 'function tax() {}\ntax();\n',
    'own-value.ts': 'const tax = make();\ntax();\n',
    'other.py': 'tax()\n',
  });
  expect(await relatedCode(sources, await file('tax.ts'), 4)).toBe(`Definitions that this code uses:
In rates.ts:
1|/** In percent. */
2|export function rate() {
3|  return 19;
4|}

Likely callers, found by name (there may be others):
In cart.ts:
4|function total() {
5|  return tax(0);
6|}`);
});

test('callers are found in every language, and definitions where imports are not followed', async () => {
  const entries = Object.entries(LANGUAGES).flatMap(([path, { head = '', unit, tail = '' }], at) => [
    [`${at}/${path}`, head + unit(`subject${at}`, `callee${at}(1)`) + tail],
    [
      `${at}/other-${path}`,
      `${head}${unit(`caller${at}`, `subject${at}(2)`)}\n${unit(`callee${at}`, 'work(3)')}${tail}`,
    ],
  ]);
  const { sources, file } = await project(Object.fromEntries(entries));
  for (const [at, path] of Object.keys(LANGUAGES).entries()) {
    const subject = await file(`${at}/${path}`);
    const related = await relatedCode(sources, subject, lineOf(subject.text, 'callee'));
    expect(related, path).toContain(`subject${at}(2)`);
    expect(related.includes('work(3)'), path).toBe(!/\.(?:tsx?|js|py|go)$/.test(path));
  }
});

test('callers in the same large file count, and many keep to the cap', async () => {
  const text = sample('a.ts', 300).replace(/work\(2\d\d\)/g, 'step7(0)');
  const callers = Array.from({ length: 30 }, (_, at) => [`b${at}.ts`, `step7("${'x'.repeat(200)}");\n`.repeat(40)]);
  const { sources, file } = await project({ 'a.ts': text, ...Object.fromEntries(callers) });
  const related = await relatedCode(sources, await file('a.ts'), lineOf(text, 'work(7)'));
  expect(related).toContain('first_step200');
  expect(related.length).toBeLessThan(4100);
});
