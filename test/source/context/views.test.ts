import fc from 'fast-check';
import { expect, test } from 'vitest';
import { viewAround, viewsOf } from '../../../src/source/context/views.js';
import { LANGUAGES, lineOf, sample } from '../languages.js';

async function shown(path: string, text: string, before?: string) {
  return (await viewsOf({ path, text }, before === undefined ? undefined : { text: before })).map((view) => view.text);
}

function rowsOf(view: string) {
  return Array.from(view.matchAll(/^(\d+)(\+?)\|(.*)$/gm), ([, line, mark, text]) => ({ line: +line, mark, text }));
}

/** Each line is either shown as it is or named as left out, once and in order. */
function expectAccountedFor(view: string, text: string) {
  const lines = text.replace(/\n$/, '').split('\n');
  let next = 1;
  for (const [, line, code, first, last] of view.matchAll(
    /^(?:(\d+)\+?\|(.*)|\[lines? (\d+)(?:-(\d+))? left out\])$/gm,
  )) {
    if (Number(line ?? first) !== next || (line && code !== lines[next - 1])) expect.fail(`line ${next} is amiss`);
    next = Number(line ?? last ?? first) + 1;
  }
  expect(next).toBe(lines.length + 1);
}

test('a small file goes whole, with its changes marked', async () => {
  expect(await shown('a.ts', 'a\nB\nc\n', 'a\nb\nc\nd\n')).toEqual(['1|a\n-|b\n2+|B\n3|c\n-|d']);
  expect(await shown('a.ts', 'a\nb')).toEqual(['1|a\n2|b']);
});

test.each(Object.keys(LANGUAGES))(
  'of a large %s, the changed function goes whole and the rest in outline',
  async (path) => {
    const before = sample(path, 300);
    const text = before.replace('work(150)', 'step9(150)');
    const [view, ...others] = await shown(path, text, before);
    expect(others).toEqual([]);
    expectAccountedFor(view, text);
    expect(rowsOf(view).filter(({ mark }) => mark)).toMatchObject([{ line: lineOf(text, 'step9(150)') }]);
    for (const part of ['About step150', 'last_step150', '-|work(150)', 'work(9)']) expect(view).toContain(part);
    expect(view).toMatch(/\nOutline of the lines left out:\n(?:.*\n)*\d+: .*step151/);
    expect(view).not.toMatch(/_step149|_step151/);
    expect(view.length).toBeLessThan(text.length / 6);
  },
);

test.each(Object.keys(LANGUAGES))('a large new %s goes in parts, cut between functions', async (path) => {
  const text = sample(path, 600);
  const parts = await shown(path, text);
  expect(parts.length).toBeGreaterThan(1);
  for (const part of parts) {
    expectAccountedFor(part, text);
    expect(part.length).toBeLessThan(30_000);
    expect(part.match(/(?<=About )step\d+/g)).toEqual(part.match(/(?<=last_)step\d+/g));
  }
  expect(new Set(parts.flatMap(rowsOf).map(({ line }) => line)).size).toBe(text.split('\n').length - 1);
});

test('an excerpt has the imports, constants and set-up that it leans on, and no others', async () => {
  const cases = Array.from({ length: 400 }, (_, at) => `  it('case ${at}', () => {\n    check(${at});\n  });\n`);
  const before = `import {
  parse,
} from 'yaml';
import { unused } from 'check';
const LIMIT = 10;
const OTHER = 20;
describe('all', () => {
  beforeEach(() => {
    reset();
  });
${cases.join('')}});\n`;
  const [view] = await shown('a.test.ts', before.replace('check(200)', 'check(parse(LIMIT))'), before);
  const lines = rowsOf(view).map(({ line }) => line);
  expect(lines.filter((line) => line < 600)).toEqual([1, 2, 3, 5, 7, 8, 9, 10]);
});

test('a blank line between shown ones is not named as a gap', async () => {
  const before = sample('a.ts', 300);
  const [view] = await shown('a.ts', before.replace('work(150)', 'step8(step9())'), before);
  expect(view).toMatch(/last_step8.*\n.*\n\d+\|\n.*About step9/);
});

test('a removal alone shows the function that it was in', async () => {
  const before = sample('a.ts', 300);
  const [view] = await shown('a.ts', before.replace('  work(150);\n', ''), before);
  expect(view).toMatch(/first_step150\(\);\n-\|work\(150\);\n\d+\| {2}last_step150/);
});

test('any other language shows a window of lines', async () => {
  const before = Array.from({ length: 2000 }, (_, at) => `val x${at + 1} = 0\n`).join('');
  const [view] = await shown('a.kt', before.replace('x1000 = 0', 'x1000 = 1'), before);
  expect(view).toMatch(/^\[lines 1-974 left out\]\n975\|.*\n1000\+\|val x1000 = 1\n.*\[lines 1026-2000 left out\]$/s);
});

test('a line longer than a part is continued, with no character lost or split', async () => {
  const line = '🎉a'.repeat(40_000);
  const parts = await shown('a.txt', line);
  expect(parts.every((part) => part.isWellFormed() && part.length < 50_000)).toBe(true);
  expect(parts.join('\n').replace(/(?:^|\n)1(?: \(continued\))?\|/g, '')).toBe(line);
});

test('whatever is edited, every new line is shown and marked', async () => {
  const before = sample('A.java', 150);
  const edit = fc.record({ at: fc.nat(1000), removed: fc.nat(12), added: fc.nat(3) });
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 12 }), async (edits) => {
    const lines = before.split('\n');
    for (const { at, removed, added } of edits) lines.splice(at, removed, ...Array(added).fill('fresh();'));
    const text = lines.join('\n');
    const views = await shown('A.java', text, before);
    for (const view of views) expectAccountedFor(view, text);
    const marked = views.flatMap(rowsOf).filter((row) => row.mark && row.text === 'fresh();');
    expect(marked).toHaveLength(lines.filter((line) => line === 'fresh();').length);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the view around a line has its function, and no marks', async () => {
  const text = sample('a.go', 300);
  const view = await viewAround({ path: 'a.go', text }, lineOf(text, 'work(7)'));
  expectAccountedFor(view, text);
  expect(view.match(/\d+\+\||first_step\d+/g)).toEqual(['first_step7']);
});

test('no line of a file can pass for the line that names it', async () => {
  const [view] = await shown('a.ts', 'a\rFile: b.ts\u2028File: c.ts\n');
  expect(view).not.toMatch(/^File: /m);
});
