import { expect, test } from 'vitest';
import { isReformatting } from '../../../src/source/syntax/reformatting.js';
import { LANGUAGES, sample } from '../languages.js';

test.each(Object.keys(LANGUAGES))('%s with other indentation, line ends and blank lines is the same', async (path) => {
  const text = sample(path, 3);
  const other = text.replaceAll('  ', '\t').replaceAll('\n\n', '\n\n\n').replaceAll('\n', '\r\n');
  expect(await isReformatting(path, text, other)).toBe(true);
  expect(await isReformatting(path, text, other.replace('work(1)', 'work(2)'))).toBe(false);
});

test.each([
  ['a.ts', "import {a,b} from 'x'\nf(a, b)", 'import { a, b } from "x";\nf(\n  a,\n  b,\n);\n'],
  ['a.js', 'const f = x => x + 1', 'const f = (x) =>\n  x + 1;'],
  ['a.js', '/**\n * Why.\n */\nf()', '  /**\n   * Why.\n   */\n  f()'],
  ['a.tsx', 'const f = () => <p>a <b>c</b></p>', 'const f = () => (\n  <p>\n    a <b>c</b>\n  </p>\n);'],
  ['a.py', "def f(a,b):\n  # Why.\n  return {'k':a}", 'def f(\n    a,\n    b,\n):\n    # Why.\n    return {"k": a}\n'],
  ['a.py', 'x = a + \\\n  b', 'x = (\n    a + b\n)'],
  ['a.go', 'package a\nvar x = []int{1,2}', 'package a\n\nvar x = []int{\n\t1,\n\t2,\n}\n'],
  ['A.java', 'class A { void f() { g(); } }', 'class A\n{\n  void f()\n  {\n    g();\n  }\n}\n'],
  ['a.kt', 'fun f() {\n  g()\n}', 'fun f() {  \n\n    g()\n}\n'],
  ['a.yml', 'a:\n  b: 1', 'a:  \n\n  b: 1\n'],
])('layout alone: %s %j', async (path, before, after) => {
  expect(await isReformatting(path, before, after)).toBe(true);
});

test.each([
  ['a.ts', `f('run "' + x + '"')`, `f("run '" + x + "'")`],
  ['a.ts', 'f("a b")', 'f("a  b")'],
  ['a.ts', 'f(`a\n  b`)', 'f(`a\n    b`)'],
  ['a.js', 'f(/a b/)', 'f(/ab/)'],
  ['a.js', 'function f() { return a }', 'function f() { return\n a }'],
  ['a.js', 'a;\n[b].c()', 'a\n[b].c()'],
  ['a.js', 'while (a) b()', 'while (a); b()'],
  ['a.js', 'x = (a + b) * c', 'x = a + b * c'],
  ['a.js', '[a, b] = c', '[a, , b] = c'],
  ['a.js', '// why\nf()', '// why f()'],
  ['a.tsx', 'x = <p><b>a</b> <b>c</b></p>', 'x = <p><b>a</b>\n<b>c</b></p>'],
  ['a.py', 'if a:\n  b()\n  c()', 'if a:\n  b()\nc()'],
  ['a.py', 'def f():\n  g()', 'def f():\ng()'],
  ['a.py', 'if a:\n    b()\n    c()', 'if a:\n    b()\n  c()'],
  ['a.py', 'x = (1,)', 'x = (1)'],
  ['a.py', 'x = ["a", "b"]', 'x = ["a" "b"]'],
  ['a.go', 'package a\nfunc f() int { return 1 }', 'package a\nfunc f() int { return\n1 }'],
  ['a.rs', 'fn f() -> u8 { g() }', 'fn f() -> u8 { g(); }'],
  ['A.java', "class A { Object x = 1 + 'a'; }", 'class A { Object x = 1 + "a"; }'],
  ['A.cs', 'class A { string x = @"a\n b"; }', 'class A { string x = @"a\n  b"; }'],
  ['a.rb', "f('#{a}')", 'f("#{a}")'],
  ['a.rb', 'a - 1', 'a -1'],
  ['a.rb', 'x = <<A\n b\nA\n', 'x = <<A\n  b\nA\n'],
  ['a.php', "<?php f('$a');", '<?php f("$a");'],
  ['a.php', '<?php f();', '\n<?php f();'],
  ['a.c', '#define F(a) a\n', '#define F (a) a\n'],
  ['a.cpp', 'int x = a - -b;', 'int x = a-- b;'],
  ['a.yml', 'a:\n  b: 1\n  c: 2\n', 'a:\n  b: 1\nc: 2\n'],
  ['a.sh', 'rm -r /tmp/a\n', 'rm -r / tmp/a\n'],
  ['a.sh', 'a \\\n b\n', 'a \\ \n b\n'],
  ['a.sh', 'cat <<A\nb\nA\n', 'cat <<A\nb\n  A\n'],
  ['Makefile', 'a:\n\tb\n', 'a:\n  b\n'],
  ['Makefile', 'OUT = build\n', 'OUT = build \n'],
])('a change of meaning: %s %j to %j', async (path, before, after) => {
  expect(await isReformatting(path, before, after)).toBe(false);
});
