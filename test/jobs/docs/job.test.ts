import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import type { Seen } from '../../support/job-bench.js';
import { pathOf, proposalBench } from '../../support/proposal-bench.js';

const fn = (name: string, factor = 2) => `export function ${name}(value: number) {\n  return value * ${factor};\n}\n`;
const listed = ({ user }: Seen) => String(user).split('Declarations to look at:\n')[1].split('\n');
const none = () => ({ edits: [] });

/** Documents each listed function that has no comment. */
function documenting(request: Seen, words = 'Scales.') {
  const names = listed(request).flatMap((line) => /^- (\w+) .* no doc comment/.exec(line)?.[1] ?? []);
  const edit = (find: string) => ({ find, replace: `/** ${words} */\n${find}` });
  return { edits: names.map((name) => edit(`export function ${name}(`)) };
}

test('a failing edit is counted, and the others are proposed', async () => {
  const bench = proposalBench('docs');
  await bench.night({ 'a.ts': fn('a') + fn('b', 3) }, (request) => ({
    edits: [{ find: '* 3', replace: '* 4 /* four */' }, ...documenting(request).edits],
  }));
  const { after, proposal } = (await bench.changes())['a.ts'];
  expect(String(after)).toBe(`/** Scales. */\n${fn('a')}/** Scales. */\n${fn('b', 3)}`);
  expect(proposal.subjects).toEqual(['a', 'b']);
  expect(bench.notes).toEqual(['dropped a.ts: edit changes code']);
});

test('files that need nothing, or allow no proof, cost nothing', async () => {
  const bench = proposalBench('docs');
  const files = {
    'a.test.ts': fn('a'),
    'broken.ts': 'export function a( {\n',
    'done.ts': `/** Scales. */\n${fn('a')}`,
    'inner.ts': 'function a() {}\na();\n',
    'mac.ts': fn('a').replaceAll('\n', '\r'),
    'run.sh': 'a() { echo; }\n',
    '.github/scripts/a.ts': fn('a'),
  };
  expect((await bench.night(files, none)).requests).toEqual([]);
  expect(bench.notes).toEqual([
    'skipped .github/scripts/a.ts: protected path',
    'skipped a.test.ts: test file',
    'skipped broken.ts: cannot be parsed',
    'skipped done.ts: nothing to document',
    'skipped inner.ts: nothing to document',
    'skipped mac.ts: damaged encoding or CR line ends',
    'skipped run.sh: unsupported language',
  ]);
});

test('only the public interface without comments is asked about', async () => {
  const cases = {
    'a.ts': [
      'export class A {\n  constructor() {}\n  run() {}\n  private hide() {}\n  #x() {}\n}\nfunction b() {}\nconst c = () => 1;\nexport { c };\nexport interface D {\n  d: 1;\n}\n',
      'A A.run c D',
    ],
    'a.cjs': ['function a() {}\nfunction b() {}\nmodule.exports = { a };\n', 'a'],
    'a.py': [
      'def a():\n    def inner(): pass\ndef _b(): pass\nclass C:\n    """Doc."""\n    @property\n    def d(self): pass\n',
      'a C.d',
    ],
    'a.go': [
      'package a\n\nfunc A() {}\nfunc b() {}\n\n// T is.\ntype T int\n\nfunc (t *T) M() {}\n\n// Sizes.\nconst (\n\tS = 1\n)\n',
      'A T.M',
    ],
    'a.rs': [
      'pub fn a() {}\nfn b() {}\npub(crate) fn c() {}\n/// Doc.\n#[derive(Debug)]\npub struct S;\nimpl S {\n    pub fn m() {}\n}\n',
      'a S.m',
    ],
    'A.java': [
      'public class A {\n  public void a() {}\n  void b() {}\n  @Override\n  public String toString() { return ""; }\n}\n',
      'A A.a',
    ],
    'A.cs': ['namespace N {\n  public class A {\n    public void B() {}\n    void C() {}\n  }\n}\n', 'N.A N.A.B'],
    'a.rb': ['class A\n  def a; end\n  private\n  def b; end\nend\n', 'A A.a'],
    'a.php': ['<?php\nclass A {\n  public function a() {}\n  private function b() {}\n}\n', 'A A.a'],
    'a.c': ['int a(void) { return 1; }\nstatic int b(void) { return 1; }\nint main(void) { return 0; }\n', 'a'],
  };
  const column = (index: number) => Object.fromEntries(Object.entries(cases).map(([path, row]) => [path, row[index]]));
  const { requests } = await proposalBench('docs').night(column(0), none);
  const names = (request: Seen) =>
    listed(request)
      .map((line) => line.split(' ')[1])
      .join(' ');
  expect(Object.fromEntries(requests.map((request) => [pathOf(request), names(request)]))).toEqual(column(1));
});

test('a comment on changed code is mended, and again if the file changes before that is merged', async () => {
  const file = (a: number, b: number) => ({ 'a.ts': `/** Doubles. */\n${fn('a', a)}/** Scales. */\n${fn('b', b)}` });
  const mend = () => ({ edits: [{ find: 'Doubles', replace: 'Triples' }] });
  const bench = proposalBench('docs', {}, file(2, 2));
  expect((await bench.night(file(3, 2), mend)).requests.map(listed)).toEqual([['- a (line 2) has changed']]);
  expect((await bench.night(file(3, 5), mend)).requests.map(listed)).toEqual([
    ['- a (line 2) has changed', '- b (line 6) has changed'],
  ]);
  expect(String((await bench.changes())['a.ts'].after)).toBe(file(3, 5)['a.ts'].replace('Doubles', 'Triples'));
});

test('merging the comments does not buy another look at the declarations that were left', async () => {
  const bench = proposalBench('docs');
  await bench.night({ 'a.ts': fn('a') + fn('b') }, (request) => ({ edits: documenting(request).edits.slice(0, 1) }));
  const merged = (await bench.changes())['a.ts'].after;
  expect((await bench.night({ 'a.ts': merged }, none)).requests).toEqual([]);
});

test('a comment that was turned down is not asked for again, nor taken if it comes', async () => {
  const bench = proposalBench('docs');
  await bench.night({ 'a.ts': fn('a') }, documenting);
  const { proposals } = bench.records;
  proposals.declined = proposals.open.splice(0).flatMap(({ fingerprints }) => fingerprints);
  const { requests } = await bench.night({ 'a.ts': fn('b') + fn('a', 3) }, (request) => ({
    edits: [
      ...documenting(request).edits,
      { find: 'export function a(', replace: '/** Again. */\nexport function a(' },
    ],
  }));
  expect(requests.map(listed)).toEqual([['- b (line 1) has no doc comment']]);
  expect(bench.notes).toEqual(['dropped a.ts: turned down before']);
});

test('encoding, byte-order mark, line ends and mode stay as they are', async () => {
  const head = "const greeting = 'Voilà, déjà vu: un café très célèbre à côté de l’église';\n";
  const forms: Record<string, (text: string) => Buffer> = {
    'bom.ts': (text) => Buffer.from(`\ufeff${text}`),
    'crlf.ts': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'mixed.ts': (text) => Buffer.from(text.replace('\n', '\r\n')),
    'open-ended.ts': (text) => Buffer.from(text.trimEnd()),
    'utf16le.ts': (text) => iconv.encode(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf-16le'),
    'utf16be.ts': (text) => iconv.encode(`\ufeff${text}`, 'utf-16be'),
    'western.ts': (text) => iconv.encode(text, 'windows-1252'),
  };
  const files = Object.fromEntries(Object.entries(forms).map(([path, form]) => [path, form(head + fn('a'))]));
  const bench = proposalBench('docs');
  await bench.night({ ...files, 'run.ts': { executable: fn('a') } }, (request) => documenting(request, 'Doublé.'));
  const changes = await bench.changes();
  for (const [path, form] of Object.entries(forms)) {
    expect(changes[path]?.after, path).toEqual(form(`${head}/** Doublé. */\n${fn('a')}`));
  }
  expect(changes['run.ts'].mode).toBe('100755');
});

test("a comment that the file's encoding cannot hold is dropped", async () => {
  const bench = proposalBench('docs');
  const file = iconv.encode(`// Un café très célèbre à côté.\n\n${fn('a')}`, 'windows-1252');
  await bench.night({ 'a.ts': file }, (request) => documenting(request, 'a → b'));
  expect(bench.notes).toEqual(["dropped a.ts: edit does not fit the file's encoding"]);
});

test('a secret stays in the file, and reaches neither the model nor the state', async () => {
  const secret = `ghp_${'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7cF0iL3oR6'}`;
  const head = `const token = '${secret}';\n`;
  const bench = proposalBench('docs');
  const { requests } = await bench.night({ 'a.ts': head + fn('a') }, documenting);
  const { after, proposal } = (await bench.changes())['a.ts'];
  expect(String(after)).toBe(`${head}/** Scales. */\n${fn('a')}`);
  expect(JSON.stringify(requests)).not.toContain(secret);
  expect(proposal.change).toEqual({
    splices: [{ start: head.length, end: head.length, bytes: btoa('/** Scales. */\n') }],
  });
});

test('the parts of a large file add up, even when one is refused', async () => {
  const names = Array.from({ length: 60 }, (_, index) => `f${index}`);
  const padding = `log('${'words '.repeat(15)}');\n  `.repeat(12);
  const bench = proposalBench('docs');
  const text = names.map((name) => fn(name).replace('  return', `  ${padding}return`)).join('');
  const { requests, failed } = await bench.night({ 'a.ts': text }, (request) =>
    listed(request)[0].startsWith('- f0 ') ? { kind: 'refused', message: 'No.' } : documenting(request),
  );
  const asked = requests.map((request) => listed(request).map((line) => line.split(' ')[1]));
  expect(asked.flat().sort()).toEqual(names.toSorted());
  expect(failed).toHaveLength(1);
  const refused = asked.find((part) => part.includes('f0')) ?? [];
  expect((await bench.changes())['a.ts'].proposal.subjects).toEqual(names.slice(refused.length));
});
