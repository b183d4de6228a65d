// Placeholders for Offpeak's own steps, which need to be more than well-formed to get past their jobs' checks.
import { isObject, type Json, type JsonObject } from '../../basics/json.js';
import { fieldsOf } from '../wire.js';

export const SAMPLE_TEXT = 'Sample answer from the sandbox. No model read this request.';
const SAMPLE_COMMENT = 'Sample comment from the sandbox. No model read this file.';
const SAMPLE_TEST = 'Sample test from the sandbox. No model wrote it, and it tests nothing of yours.';

interface Line {
  line: number;
  text: string;
}

/** Fields to put in place of the placeholder's. None when the request is no built-in step's. */
export function builtIn(placeholder: JsonObject, schema: JsonObject, user: string, withFinding: boolean): JsonObject {
  const { findings, edits, order, content } = placeholder;
  const rows = [...user.matchAll(/^\[(\d+)\] /gm)].map(([, number]) => Number(number));
  if (Array.isArray(order) && typeof order[0] === 'number' && rows.length > 0) return { order: rows };
  const path = field(user, 'File');
  if (path === undefined) return {};
  const [finding] = Array.isArray(findings) ? findings : [];
  if (isObject(finding) && 'quote' in finding) return { findings: withFinding ? sampleFinding(finding, user) : [] };
  if (Array.isArray(edits)) return { edits: sampleEdits(path, user) };
  const framework = field(user, 'Framework');
  if (typeof content === 'string' && framework) return { content: sampleTest(framework, user), suspectedBug: null };
  const verdicts = fieldsOf(fieldsOf(schema.properties).verdict).enum;
  if (Array.isArray(verdicts) && verdicts.includes('confirmed')) return { verdict: 'confirmed', reason: SAMPLE_TEXT };
  return {};
}

function field(user: string, name: string): string | undefined {
  return new RegExp(`^${name}: (.*)$`, 'm').exec(user)?.[1];
}

function linesOf(user: string): Line[] {
  return [...user.matchAll(/^ *(\d+)\+?\|(.*)$/gm)].map(([, line, text = '']) => ({ line: Number(line), text }));
}

function sampleFinding(placeholder: JsonObject, user: string): Json[] {
  const lines = linesOf(user).map(({ line, text }) => ({ line, quote: text.trim() }));
  const quotable = lines.filter(({ quote }) => /\w/.test(quote) && quote.length <= 200);
  const code = quotable.filter(({ quote }) => quote.length >= 12 && !/^(import |from |[/*#])/.test(quote));
  const chosen = code[code.length >> 1] ?? quotable[0];
  if (!chosen) return [];
  return [
    {
      ...placeholder,
      ...chosen,
      ...('cwe' in placeholder && { cwe: '' }),
      severity: 'high',
      category: 'bug',
      title: 'Sample finding, not a real defect',
      explanation: 'The sandbox picked this line to show what a finding looks like. No model read the file.',
      fix: 'Sample only: there is nothing to fix.',
    },
  ];
}

/** A comment for the first declaration that has none. */
function sampleEdits(path: string, user: string): Json[] {
  const target = Number(/\(line (\d+)\) has no doc comment$/m.exec(user)?.[1]);
  const lines = linesOf(user);
  const at = lines.findIndex(({ line }) => line === target);
  const find = lines[at]?.text;
  if (!find) return [];
  if (!/\.pyi?$/.test(path)) {
    const opening = path.endsWith('.go') ? '//' : path.endsWith('.rs') ? '///' : undefined;
    const comment = opening ? `${opening} ${SAMPLE_COMMENT}` : `/** ${SAMPLE_COMMENT} */`;
    return [{ find, replace: `${indentOf(find)}${comment}\n${find}` }];
  }
  const body = lines.slice(at + 1).find(({ text }) => text.trim());
  return body && find.endsWith(':')
    ? [{ find, replace: `${find}\n${indentOf(body.text)}"""${SAMPLE_COMMENT}"""` }]
    : [];
}

function indentOf(text: string): string {
  return text.slice(0, text.length - text.trimStart().length);
}

/** It holds no text of the request but word characters, since the job's `command` will run it. */
function sampleTest(framework: string, user: string): string {
  if (framework === 'pytest') {
    return `# ${SAMPLE_TEST}\n\n\ndef test_sample():\n    word = "sample"\n    assert len(word) == 6\n`;
  }
  if (framework === 'go test') {
    const name = /^ *\d+\+?\|package (\w+)/m.exec(user)?.[1] ?? 'main';
    const test = `TestSample_${field(user, 'File')?.replace(/\W/g, '_')}`;
    const body = '\tif word := "sample"; len(word) != 6 {\n\t\tt.Fatal(word)\n\t}';
    return `package ${name}\n\nimport "testing"\n\n// ${SAMPLE_TEST}\nfunc ${test}(t *testing.T) {\n${body}\n}\n`;
  }
  const path = field(user, 'New test file') ?? '';
  const isCommonJs =
    path.endsWith('.cjs') || (path.endsWith('.js') && field(user, `The package's "type"`) === 'commonjs');
  const load = (names: string, from: string): string =>
    isCommonJs && from !== 'vitest' ? `const ${names} = require('${from}');\n` : `import ${names} from '${from}';\n`;
  const heads: Record<string, string> = {
    vitest: load('{ expect, test }', 'vitest'),
    'node:test': load('assert', 'node:assert/strict') + load('{ test }', 'node:test'),
  };
  const check = framework === 'node:test' ? 'assert.equal(word.length, 6)' : 'expect(word.length).toBe(6)';
  return `// ${SAMPLE_TEST}\n${heads[framework] ?? ''}\ntest('sample', () => {\n  const word = 'sample';\n  ${check};\n});\n`;
}
