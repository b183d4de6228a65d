import type { Node } from 'web-tree-sitter';
import { REDACTION_MARK } from '../../source/repository.js';
import { withTree } from '../../source/syntax/parse.js';
import { isSoundPython } from '../python-syntax.js';
import { hasAssertions } from './assertions.js';
import type { Family } from './framework.js';

/** Valid TypeScript that the grammar flags, and the same shape in words that it knows. */
const UNKNOWN_TO_GRAMMAR: [RegExp, string][] = [
  [/\bimport\(\s*(['"])[^'"\n]*\1\s*\)/g, 'imported'],
  [/\bexport\s+type\s+\*/g, 'export *'],
  [/\bimport\s+defer\s+\*/g, 'import *'],
  [/([<,]\s?)(?:in out|in|out) (?=[A-Z])/g, '$1'],
];

/** These make a line display in another order than it runs in. */
const REORDERING = /[\u202a-\u202e\u2066-\u2069]/;

/** What reading a test can tell: whether it parses, and any other reason not to propose it. */
export async function inspectTest(
  path: string,
  content: string,
  family: Family,
): Promise<{ isValid: boolean; flaw?: string }> {
  const rewrites = /\.[cm]?tsx?$/.test(path) ? UNKNOWN_TO_GRAMMAR : [];
  const text = rewrites.reduce((current, [pattern, known]) => current.replace(pattern, known), content);
  const read = await withTree(path, text, (root) => ({
    isValid: !root.hasError && passesFurtherRules(root, text, family),
    asserts: hasAssertions(root, family),
  }));
  const isValid = read?.isValid ?? false;
  if (content.includes(REDACTION_MARK)) return { isValid, flaw: 'test holds a redaction mark' };
  if (REORDERING.test(content)) return { isValid, flaw: 'test holds hidden characters' };
  return { isValid, flaw: read?.asserts ? undefined : 'test has no assertions' };
}

function passesFurtherRules(root: Node, text: string, family: Family): boolean {
  if (family === 'python') return isSoundPython(root, text);
  if (family === 'go') return root.namedChildren.find(({ type }) => type !== 'comment')?.type === 'package_clause';
  return [root, ...root.descendantsOfType('statement_block')].every(declaresEachNameOnce);
}

function declaresEachNameOnce(scope: Node): boolean {
  const names = scope.namedChildren
    .filter(({ type }) => type === 'lexical_declaration')
    .flatMap((declaration) => declaration.namedChildren.map((part) => part.childForFieldName('name')))
    .flatMap((name) => (name?.type === 'identifier' ? [name.text] : []));
  return new Set(names).size === names.length;
}
