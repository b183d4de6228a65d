import type { Node } from 'web-tree-sitter';

/** Finds what Python 3 refuses and its grammar lets through: bad indentation and Python 2's statements. */
export function isSoundPython(root: Node, text: string): boolean {
  if (root.descendantsOfType(['print_statement', 'exec_statement']).some((node) => !/^print\s*>>/.test(node.text))) {
    return false;
  }
  return [root, ...root.descendantsOfType('block')].every((block) => isWellIndented(block, text));
}

function isWellIndented(block: Node, text: string): boolean {
  const statements = block.namedChildren.filter(({ type }) => type !== 'comment' && type !== 'line_continuation');
  const indents = statements.map((statement) => indentOf(statement, text));
  if (!block.parent) return indents.every((indent) => !indent);
  if (statements.length === 0) return false;
  const [first] = indents;
  // A body that starts on its header's line has to end there.
  if (first === undefined) return indents.every((indent) => indent === undefined);
  const outer = indentOf(block.parent, text) ?? '';
  const isDeeper = first.startsWith(outer) && first.length > outer.length;
  return isDeeper && indents.every((indent) => indent === undefined || indent === first);
}

/** Nothing when the node does not start its line. */
function indentOf({ startIndex }: Node, text: string): string | undefined {
  const lead = text.slice(text.lastIndexOf('\n', startIndex - 1) + 1, startIndex);
  return /^[ \t\f]*$/.test(lead) ? lead.replaceAll('\f', '') : undefined;
}
