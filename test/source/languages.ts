// A file in each parsed language, made of as many functions as a test needs.
interface Sample {
  head?: string;
  unit(name: string, statement: string): string;
  tail?: string;
}

const braced = (opening: (name: string) => string, indent = '', end = ';') => ({
  unit: (name: string, statement: string) =>
    [
      `// About ${name}.`,
      `${opening(name)} {`,
      `  first_${name}()${end}`,
      `  ${statement}${end}`,
      `  last_${name}()${end}`,
      '}',
    ]
      .map((line) => `${indent}${line}\n`)
      .join(''),
});

export const LANGUAGES: Record<string, Sample> = {
  'a.ts': braced((name) => `export function ${name}(value: number): void`),
  'a.tsx': braced((name) => `const ${name} = (value = <b>text</b>) =>`),
  'a.js': braced((name) => `async function ${name}(value)`),
  'a.py': {
    unit: (name, statement) =>
      `# About ${name}.\ndef ${name}(value):\n  first_${name}()\n  ${statement}\n  last_${name}()\n`,
  },
  'a.go': { head: 'package a\n\n', ...braced((name) => `func (s *Shop) ${name}(value int)`, '', '') },
  'a.rs': { head: 'impl Shop {\n', ...braced((name) => `pub fn ${name}(value: u8)`, '  '), tail: '}\n' },
  'A.java': { head: 'class Shop {\n', ...braced((name) => `void ${name}(int value)`, '  '), tail: '}\n' },
  'A.cs': { head: 'class Shop {\n', ...braced((name) => `public void ${name}(int value)`, '  '), tail: '}\n' },
  'a.rb': {
    unit: (name, statement) =>
      `# About ${name}.\ndef ${name}(value)\n  first_${name}()\n  ${statement}\n  last_${name}()\nend\n`,
  },
  'a.php': { head: '<?php\n', ...braced((name) => `function ${name}($value)`) },
  'a.c': braced((name) => `static char *${name}(int value)`),
  'a.cpp': { head: 'namespace shop {\n', ...braced((name) => `Item &Shop::${name}(int value)`), tail: '}\n' },
};

/** The functions `step0`, `step1` and so on. In its middle, `step7` calls `work(7)`. */
export function sample(path: string, functions: number) {
  const { head = '', unit, tail = '' } = LANGUAGES[path];
  return head + Array.from({ length: functions }, (_, at) => unit(`step${at}`, `work(${at})`)).join('\n') + tail;
}

export function lineOf(text: string, part: string) {
  return text.slice(0, text.indexOf(part)).split('\n').length;
}
