import { expect, test } from 'vitest';
import { declarationsOf, enclosing } from '../../../src/source/syntax/declarations.js';
import { LANGUAGES, lineOf, sample } from '../languages.js';

test.each(Object.keys(LANGUAGES))('in %s a line is traced to its function, with the comment above', async (path) => {
  const text = sample(path, 3);
  const functions = (await declarationsOf(path, text)).filter(({ kind }) => kind === 'function');
  expect(functions.map(({ name }) => name)).toEqual(['step0', 'step1', 'step2']);
  expect(functions[1].signature).toMatch(/step1.*value[^{]*$/);
  expect(await enclosing(path, text, lineOf(text, 'work(1)'))).toEqual({
    name: 'step1',
    start: lineOf(text, 'About step1'),
    end: lineOf(text, 'last_step1') + (path === 'a.py' ? 0 : 1),
  });
});

test('decorators belong to their function, locals are no declarations, and emoji shift nothing', async () => {
  const text = '# 🎉🎉\n\nLIMIT = 3\n\nclass Shop:\n    @cached\n    def total(self) -> int:\n        local = 1\n';
  expect(await declarationsOf('a.py', text)).toMatchObject([
    { kind: 'value', name: 'LIMIT', start: 3 },
    { kind: 'type', name: 'Shop', end: 8 },
    { kind: 'function', start: 6, line: 7, signature: 'def total(self) -> int:', parent: { name: 'Shop' } },
  ]);
});

test.each([
  ['a.cpp', '/// Doubles.\ntemplate <typename T>\nT twice(T a) {\n  return a * 2;\n}\n'],
  ['a.rb', '# Doubles.\nsig { returns(Integer) }\ndef twice(a)\n  a * 2\nend\n'],
])('in %s a comment above the types belongs to its function', async (path, text) => {
  expect(await declarationsOf(path, text)).toMatchObject([{ name: 'twice', start: 1, line: 3 }]);
});

test('a test case stands for itself in a long suite', async () => {
  const cases = Array.from({ length: 200 }, (_, at) => `  it('case ${at}', () => {\n    check(${at});\n  });\n`);
  const text = `describe('all', () => {\n${cases.join('')}});\n`;
  expect(await enclosing('a.test.ts', text, 6)).toMatchObject({ start: 5, end: 7 });
});

test('a syntax error hides no other function', async () => {
  const text = sample('a.ts', 3).replace('work(1)', 'work(1 +* ');
  expect((await declarationsOf('a.ts', text)).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['step0', 'step2']),
  );
});

test('plain text has a window of lines', async () => {
  expect(await enclosing('a.kt', 'line\n'.repeat(100), 95)).toEqual({ start: 80, end: 100 });
});

test('deep nesting overflows no stack', async () => {
  const text = `${'function f() {\n'.repeat(5000)}${'}\n'.repeat(5000)}`;
  expect(await declarationsOf('a.js', text)).toHaveLength(24);
});
