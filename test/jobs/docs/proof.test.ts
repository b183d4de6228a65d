import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { differences, withDifferences } from '../../../src/jobs/differences.js';
import { type Edit, inOrder, judgeEdits } from '../../../src/jobs/docs/edits.js';
import { originalOf } from '../../../src/jobs/docs/original.js';
import { readingOf } from '../../../src/jobs/docs/proof.js';

async function judge(path: string, text: string, edits: Edit[], hasTypedJsdoc = false) {
  const rules = { path, hasTypedJsdoc };
  const [original, reading] = [await originalOf(Buffer.from(text)), await readingOf(text, rules)];
  if (!original || !reading) throw new Error(`${path} does not parse`);
  const { kept, dropped } = await judgeEdits(edits, { original, rules, reading }, () => undefined);
  return { text: withDifferences(text, inOrder(kept)), dropped };
}

/** In a case, `«old»new»` marks the edit. */
function versions(marked: string) {
  const mark = /«([^»]*)»([^»]*)»/g;
  return { find: marked.replace(mark, '$1'), replace: marked.replace(mark, '$2') };
}

describe('an edit of words alone is kept', () => {
  test.each([
    ['a.ts', '«»/** Adds. */\n»export function add(a: number) {\n  return a;\n}\n'],
    ['a.ts', '/** «Old»New» words. */\nexport const a = 1\n'],
    [
      'a.ts',
      'export class A {\n  a = 1\n«»  /**\n   * Runs.\n   * @param n - How often.\n   */\n»  run(n: number) {}\n}\n',
    ],
    ['a.ts', '«»/** Adds. */\n»// eslint-disable-next-line no-var\nexport var a = 1;\n'],
    ['a.ts', '/**\n * «Old»New».\n * @deprecated Use b.\n */\nexport const a = 1;\n'],
    ['a.ts', 'class A {\n«»  /** Runs. */\n»  @logged\n  run() {}\n}\n'],
    ['a.tsx', '«»/** A badge. */\n»export const A = () => <b>x</b>;\n'],
    ['a.js', '#!/usr/bin/env node\n«»/** @param {number} a */\n»function f(a) {}\n'],
    ['a.py', 'def f(a):\n«»    """Return a.\n\n    Never None.\n    """\n»    return a\n'],
    ['a.py', 'class A:\n«»    """A thing."""\n\n»    # noqa\n    def f(self):\n        "«Old»New»"\n'],
    ['a.py', 'def f():\n«»    """Doc."""\n»    # A remark.\n    return 1\n'],
    ['a.py', 'def f():\n    """«Old»New».\n\n    >>> f()\n    1\n    """\n    return 1\n'],
    ['a.py', '# -*- coding: utf-8 -*-\n«»"""A module."""\n»import os\n'],
    ['a.go', 'package a\n\n«»// F does it.\n»func F() {}\n'],
    ['a.go', 'package a\n\n«»// F does it.\n//\n»//go:noinline\nfunc F() {}\n'],
    ['a.go', 'package a\n\nconst (\n\tA = iota\n«»\t// B follows A.\n»\tB\n)\n'],
    ['a.go', 'package a\n\ntype T struct {\n\tA int\n«»\t// B counts.\n»\tB int\n}\n'],
    ['a.rs', '«»/// Does it.\n///\n/// ```text\n/// a -> b\n/// ```\n»#[inline]\npub fn f() {}\n'],
    ['a.rs', 'pub struct S;\nimpl S {\n«»    /// Makes one.\n»    pub fn new() -> S { S }\n}\n'],
    ['A.java', 'class A {\n«»  /** Does it. */\n»  @Deprecated\n  public void f() {}\n}\n'],
    ['A.cs', 'class A {\n«»  /// <summary>Does it.</summary>\n»  public void F() {}\n}\n'],
    ['a.rb', '# frozen_string_literal: true\n\nclass A\n«»  # Does it.\n»  def f; end\nend\n'],
    ['a.rb', 'module M\n  def a\n  end\n\n«»  # Does it.\n»  def f\n  end\nend\n'],
    ['a.php', '<?php\n«»/** Does it. */\n»function f() {}\n'],
    ['a.c', '#include <stdio.h>\n«»/** Does it. */\n»int f(void) { return 1; }\n'],
    [
      'a.h',
      '#ifdef __cplusplus\nextern "C" {\n#endif\n«»/** Does it. */\n»int f(void);\n#ifdef __cplusplus\n}\n#endif\n',
    ],
    ['a.cpp', 'class A {\npublic:\n«»  /// Does it.\n»  void f();\n};\n'],
  ])('%s: %j', async (path, marked) => {
    const edit = versions(marked);
    expect(await judge(path, edit.find, [edit])).toEqual({ text: edit.replace, dropped: [] });
  });
});

describe('an edit that a compiler or a tool would notice is dropped', () => {
  test.each([
    ['a.ts', '«»// Doubles.\n»export const a = «2»3»;\n'],
    ['a.ts', 'function f() {\n  return «»// the value\n  »1;\n}\n'],
    ['a.ts', 'function f() {\n  return «»/* the\n value */ »1;\n}\n'],
    ['a.ts', '«»// »export const a = 1;\n'],
    ['a.ts', '«»/** a */ b(); /** c */\n»export const a = 1;\n'],
    ['a.ts', 'export const a = `\n«»// text\n»`;\n'],
    ['a.ts', '«»// @ts-nocheck\n»export const a = 1;\n'],
    ['a.ts', '«// @ts-expect-error\n»/** One. */\n»export const a = 1;\n'],
    ['a.ts', '// eslint-disable-next-line no-var\n«»/** One. */\n»export var a = 1;\n'],
    ['a.ts', '«»/* eslint-disable */\n»export const a = 1;\n'],
    ['a.ts', '«»/// <reference types="node" />\n»export const a = 1;\n'],
    ['a.ts', '«»/** One.\n * @internal */\n»export const a = 1;\n'],
    ['a.ts', 'export const a = «»/* @__PURE__ */ »f();\n'],
    ['a.ts', '«»/* istanbul ignore next */\n»export const a = 1;\n'],
    ['a.ts', '«»// biome-ignore lint: no\n»export const a = 1;\n'],
    ['a.ts', '// SPDX-License-Identifier: «MIT»ISC»\nexport const a = 1;\n'],
    ['a.tsx', 'export const A = () => <b>«»/* bold */»x</b>;\n'],
    ['a.tsx', '«»/** @jsxImportSource preact */\n»export const A = () => <b />;\n'],
    ['a.js', '«»// A tool.\n»#!/usr/bin/env node\nf();\n'],
    ['a.js', 'import(«»/* webpackChunkName: "a" */ »"a");\n'],
    ['a.py', 'def f():\n    if a:\n        b()\n«    »# Then.\n»    c()\n'],
    ['a.py', 'def f():\n«»    f"""{launch()}"""\n»    return 1\n'],
    ['a.py', 'def f():\n«»    b"""Doc."""\n»    return 1\n'],
    ['a.py', 'def f():\n«»  """Doc."""\n»    return 1\n'],
    ['a.py', 'def f():\n«»"""Doc."""\n»    return 1\n'],
    ['a.py', 'def f():\n«    """Doc."""\n»    # Doc.\n»'],
    ['a.py', 'def f():\n    a = 1\n«»    """Doc."""\n»'],
    ['a.py', 'def f():\n«»    """In C:\\Users."""\n»    return 1\n'],
    ['a.py', 'def f():\n    """Doc.\n\n    >>> f()\n    «1»2»\n    """\n'],
    ['a.py', '"""Usage: «a»b»"""\nrun(__doc__)\n'],
    ['a.py', 'a = f()«»  # type: ignore»\n'],
    ['a.py', 'import os«  # noqa: F401»  # Needed.»\n'],
    ['a.py', '«»# A\n# module.\n»# coding: latin-1\na = 1\n'],
    ['a.py', '«»"""A tool."""\n»#!/usr/bin/env python\na = 1\n'],
    ['a.go', '«»//go:build ignore\n\n»package a\n'],
    ['a.go', '«»// +build linux\n\n»package a\n'],
    ['a.go', 'package a\n\n//go:embed «a»b».txt\nvar A string\n'],
    ['a.go', 'package a\n\n// int f() { return «1»2»; }\nimport "C"\n'],
    ['a.go', 'package a\n\n«»//export F\n»func F() {}\n'],
    ['a.go', 'package a\n\n«»// Deprecated: no.\n»func F() {}\n'],
    ['a.go', 'package a\n\nfunc F() «»// Does it.\n»{}\n'],
    ['a.rs', '«»/// ```\n/// f();\n/// ```\n»pub fn f() {}\n'],
    ['a.rs', 'pub fn f() {}\n«»/// Of nothing.\n»'],
    ['a.rs', 'pub fn f() {}\n«»//! Too late.\n»pub fn g() {}\n'],
    ['a.rs', '«»/** a /* b */\n»pub fn f() {}\n'],
    ['A.java', 'class A {\n«»  // \\u000a int x;\n»  void f() {}\n}\n'],
    ['A.java', 'class A {\n«»  /** @deprecated */\n»  void f() {}\n}\n'],
    ['A.cs', '«»// <auto-generated/>\n»class A {}\n'],
    [
      'a.h',
      '«#ifdef __cplusplus\nextern "C" {\n#endif\n»/** Does it. */\n»int f(void);\n#ifdef __cplusplus\n}\n#endif\n',
    ],
    ['A.cs', '«»#pragma warning disable\n»class A {}\n'],
    ['a.rb', '«»# frozen_string_literal: true\n»def f; end\n'],
    ['a.rb', '«»# rubocop:disable all\n»def f; end\n'],
    ['a.rb', 'A = <<~T\n«»  # text\n»  a\nT\n'],
    ['a.php', '<?php\n«»// ends ?> here\n»function f() {}\n'],
    ['a.php', '«»/** A page. */\n»<?php\nfunction f() {}\n'],
    ['a.php', '<?php\n«»/** @Route("/a") */\n»function f() {}\n'],
    ['a.c', '«»// Goes on \\\n»int a;\nint b;\n'],
    ['a.c', '#define A \\\n«»// One.\n»  1\n'],
    ['a.cpp', '«»// NOLINTNEXTLINE\n»int f();\n'],
  ])('%s: %j', async (path, marked) => {
    const edit = versions(marked);
    expect(await judge(path, edit.find, [edit])).toEqual({ text: edit.find, dropped: ['edit changes code'] });
  });
});

test('where the compiler checks JSDoc, its types are code and its words are not', async () => {
  const text = '/** @param {number} a The old size. */\nexport function f(a) {}\n';
  const edits = [
    { find: '{number}', replace: '{string}' },
    { find: 'old size', replace: 'width' },
  ];
  expect(await judge('a.js', text, edits, true)).toEqual({
    text: text.replace('old size', 'width'),
    dropped: ['edit changes code'],
  });
});

test.each([
  ['absent', '/** x */ absent', 'edit does not match the file'],
  ['', '/** x */', 'edit does not match the file'],
  ['export const', '/** x */\nexport const', 'edit matches several places'],
  ['export const a', '/** Uses [REDACTED]. */\nexport const a', 'edit holds a redaction mark'],
  ['b = [REDACTED]', '/** x */ b = [REDACTED]', 'edit touches a secret'],
  ['export const a', '// x\u2028f();\nexport const a', 'edit holds hidden characters'],
  ['export const a', '// x\rf();\nexport const a', 'edit holds hidden characters'],
  ['export const a', '/** \u202e x */\nexport const a', 'edit holds hidden characters'],
  ['a = 1', 'a  =  1', 'edit changes no comment'],
])('%j to %j is dropped, and the other edit stays', async (find, replace, reason) => {
  const text = 'export const a = 1;\nexport const b = 2;\n';
  const sound = { find: 'export const b', replace: '/** Two. */\nexport const b' };
  expect(await judge('a.ts', text, [{ find, replace }, sound])).toEqual({
    text: text.replace(sound.find, sound.replace),
    dropped: [reason],
  });
});

test('of two comments for one declaration, the first stays', async () => {
  const edits = ['One', 'Uno'].map((word) => ({ find: 'export', replace: `/** ${word}. */\nexport` }));
  expect(await judge('a.ts', 'export const a = 1;\n', edits)).toEqual({
    text: '/** One. */\nexport const a = 1;\n',
    dropped: ['edit overlaps another'],
  });
});

test('edits that are harmless apart and change code together are not both kept', async () => {
  const edits = [
    { find: 'def f():\n', replace: 'def f():\n    """One."""\n' },
    { find: '    return 1', replace: '    """Two."""\n    return 1' },
  ];
  expect(await judge('a.py', 'def f():\n    # A remark.\n    return 1\n', edits)).toEqual({
    text: 'def f():\n    """One."""\n    # A remark.\n    return 1\n',
    dropped: ['edit changes code'],
  });
});

test('differences turn one text into the other without splitting a character', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '\n', '😀', '😁'), maxLength: 20 });
  const property = fc.asyncProperty(text, text, async (before, after) => {
    const found = await differences(before, after);
    expect(withDifferences(before, found)).toBe(after);
    expect(found.every((change) => change.text.isWellFormed())).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
