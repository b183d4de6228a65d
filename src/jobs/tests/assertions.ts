import type { Node } from 'web-tree-sitter';
import type { Family } from './framework.js';

const CALLS = ['call_expression', 'call'];
const ASSERTING: Record<Family, RegExp> = {
  js: /^(?:expect(?:TypeOf|\.soft|\.poll)?\s*[(<]|(?:\w+\.)?assert(?!\.fail)\w*(?:\.\w+)*$)|\.should\./,
  python: /(?:^|\.)(?:assert\w+|raises|warns|deprecated_call)$/,
  go: /^(?:\w+\.(?:Error|Fatal)f?|\w+\.Fail(?:Now)?|(?:assert|require|qt|is)\.\w+|(?:assert|require|check)\w+)$/,
};
const SKIPPING = /^(?:x(?:it|test|describe)|(?:it|test|describe|suite)\.(?:\w+\.)?(?:skip|todo|fails|failing))\b/;
const GO_SKIPPING = /^[tf]\.Skip(?:f|Now)?\(/;
const GO_TEST = /^(?:Test(?!Main$)|Fuzz)(?!\p{Ll})/u;
const CONSTANT = /^(?:true|false|null|undefined|none|number|integer|float|string|string_\w+|comment|escape_sequence)$/;

/** Whether some assertion can fail: it is not skipped, and it is about more than constants. */
export function hasAssertions(root: Node, family: Family): boolean {
  if (family === 'go' && !hasGoTest(root)) return false;
  const imported = new Set(family === 'js' ? namesFromAssert(root) : []);
  const calls = root.descendantsOfType(CALLS).filter((call) => {
    const callee = call.childForFieldName('function')?.text ?? '';
    // `err.Error()` only returns a message.
    if (family === 'go' && /\.Error\(\)$/.test(call.text)) return false;
    return ASSERTING[family].test(callee) || imported.has(callee.split('.')[0] ?? '');
  });
  const assertions = [...calls, ...root.descendantsOfType('assert_statement')];
  return assertions.some((node) => (family === 'go' || !isConstant(node)) && !isSkipped(node));
}

/** Whether `go test` runs any function of the file to its end. A method counts, as in testify's suites. */
function hasGoTest(root: Node): boolean {
  return root
    .descendantsOfType(['function_declaration', 'method_declaration'])
    .filter((declared) => GO_TEST.test(declared.childForFieldName('name')?.text ?? ''))
    .some((test) => !skipsItself(test));
}

/** Under a condition too, since `go test` does not say that it skipped a test. A subtest skips only itself. */
function skipsItself(node: Node): boolean {
  if (node.type === 'call_expression' && GO_SKIPPING.test(node.text)) return true;
  return node.namedChildren.some((inner) => inner.type !== 'func_literal' && skipsItself(inner));
}

/** Such as `equal` in `import { equal } from 'node:assert'`. */
function namesFromAssert(root: Node): string[] {
  return root
    .descendantsOfType(['import_statement', 'variable_declarator'])
    .filter(({ text }) => /['"](?:node:)?assert(?:\/strict)?['"]/.test(text))
    .flatMap((node) => node.descendantsOfType(['identifier', 'shorthand_property_identifier_pattern']))
    .map(({ text }) => text)
    .filter((name) => name !== 'require');
}

function isConstant(assertion: Node): boolean {
  const isStatement = assertion.type === 'assert_statement';
  const operands = isStatement ? [assertion] : assertion.descendantsOfType(['arguments', 'argument_list']);
  // A mock's `assert_called_once()` has no operand but the mock.
  return !/\.assert_\w+\(/.test(assertion.text) && operands.every(holdsOnlyConstants);
}

function holdsOnlyConstants(node: Node): boolean {
  if (node.namedChildCount > 0) return node.namedChildren.every(holdsOnlyConstants);
  return CONSTANT.test(node.type) || node.childCount > 0;
}

function isSkipped(node: Node): boolean {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (outer.type === 'func_literal' && skipsItself(outer)) return true;
    if (outer.type === 'call_expression') {
      const options = outer.childForFieldName('arguments')?.namedChildren.find(({ type }) => type === 'object');
      if (SKIPPING.test(outer.text) || /\b(?:skip|todo):\s*(?:true|['"])/.test(options?.text ?? '')) return true;
    }
    if (outer.namedChildren.some(({ type, text }) => type === 'decorator' && /\.(?:skip|xfail)\b/.test(text)))
      return true;
  }
  return false;
}
