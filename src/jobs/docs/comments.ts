import type { Node } from 'web-tree-sitter';
import type { Language } from '../../source/syntax/languages.js';

export const COMMENT_TYPES = ['comment', 'line_comment', 'block_comment'];

/** The statements that are the docstring of a Python module, class or function. None in other languages. */
export function docstringsOf(root: Node, language: Language): Node[] {
  if (language !== 'python') return [];
  const bodies = root
    .descendantsOfType(['function_definition', 'class_definition'])
    .map((node) => node.childForFieldName('body'));
  return [root, ...bodies].flatMap((body) => {
    const first = body?.namedChildren.find(({ type }) => type !== 'comment');
    const isString =
      first?.type === 'expression_statement' && first.childCount === 1 && first.firstChild?.type === 'string';
    return isString && /^[ru]?['"]/i.test(first.text) ? [first] : [];
  });
}
