import type { Node } from 'web-tree-sitter';
import { clip } from '../../basics/plain-text.js';
import type { Language } from './languages.js';

/** A `block` is a statement that hands a function to a call, such as a test case or a route. */
export type DeclarationKind = 'function' | 'type' | 'value' | 'block';

type NodeTypes = Partial<Record<DeclarationKind, string>>;

const SCRIPT: NodeTypes = {
  function: 'function_declaration generator_function_declaration function_signature method_definition',
  type: 'class_declaration abstract_class_declaration interface_declaration type_alias_declaration enum_declaration internal_module',
  value: 'variable_declarator public_field_definition field_definition pair assignment_expression export_statement',
  block: 'expression_statement',
};
const C: NodeTypes = {
  function: 'function_definition preproc_function_def',
  type: 'class_specifier struct_specifier union_specifier enum_specifier type_definition namespace_definition',
  value: 'preproc_def declaration',
};
const NODE_TYPES: Record<Language, NodeTypes> = {
  typescript: SCRIPT,
  tsx: SCRIPT,
  javascript: SCRIPT,
  python: { function: 'function_definition', type: 'class_definition', value: 'assignment' },
  go: {
    function: 'function_declaration method_declaration',
    type: 'type_spec type_alias',
    value: 'const_spec var_spec',
  },
  rust: {
    function: 'function_item function_signature_item macro_definition',
    type: 'struct_item enum_item union_item trait_item impl_item mod_item type_item',
    value: 'const_item static_item',
  },
  java: {
    function: 'method_declaration constructor_declaration compact_constructor_declaration',
    type: 'class_declaration interface_declaration enum_declaration record_declaration annotation_type_declaration',
    value: 'field_declaration',
  },
  csharp: {
    function: 'method_declaration constructor_declaration local_function_statement property_declaration',
    type: 'class_declaration interface_declaration struct_declaration enum_declaration record_declaration namespace_declaration',
  },
  ruby: { function: 'method singleton_method', type: 'class module', value: 'assignment', block: 'call' },
  php: {
    function: 'function_definition method_declaration',
    type: 'class_declaration interface_declaration trait_declaration enum_declaration',
  },
  c: C,
  cpp: C,
};

const FUNCTION_VALUES = new Set(['arrow_function', 'function_expression', 'generator_function']);
const NAME_FIELDS = ['name', 'declarator', 'left', 'key', 'property'];
const MAX_NAME = 120;
/** Real declarators nest a few levels: pointer, function, qualified name. */
const MAX_NAME_DEPTH = 8;

/** The node types that may declare something. */
export function candidateTypes(language: Language): Map<string, DeclarationKind> {
  const lists = Object.entries(NODE_TYPES[language]) as [DeclarationKind, string][];
  return new Map(lists.flatMap(([kind, types]) => types.split(' ').map((type) => [type, kind] as const)));
}

export interface Declared {
  kind: DeclarationKind;
  name: string;
  /** The offset at which its signature stops. */
  bodyAt: number;
}

/** What a candidate declares, if anything. */
export function declaredBy(node: Node, kind: DeclarationKind, text: string): Declared | undefined {
  if (kind === 'block') return blockOf(node, text);
  const body = node.childForFieldName('body');
  // `struct point p;` only mentions the type.
  if (!body && node.type.endsWith('_specifier')) return undefined;
  if (kind !== 'value') return { kind, name: nameOf(node, text), bodyAt: body?.startIndex ?? node.endIndex };

  const value = node.childForFieldName('value') ?? node.childForFieldName('right');
  const inner = value && functionIn(value);
  if (!inner && ['pair', 'assignment_expression', 'export_statement'].includes(node.type)) return undefined;
  const name = node.type === 'export_statement' ? 'default' : nameOf(node, text);
  if (!inner) return { kind, name, bodyAt: node.endIndex };
  return { kind: 'function', name, bodyAt: inner.childForFieldName('body')?.startIndex ?? node.endIndex };
}

/** The value itself when it is a function, or one that it wraps, as in `memo(() => {…})`. */
function functionIn(value: Node): Node | undefined {
  if (FUNCTION_VALUES.has(value.type)) return value;
  const callback = value.type === 'call_expression' ? callbackOf(value) : undefined;
  return callback?.childForFieldName('body')?.type === 'statement_block' ? callback : undefined;
}

function callbackOf(call: Node): Node | undefined {
  return call.childForFieldName('arguments')?.namedChildren.find(({ type }) => FUNCTION_VALUES.has(type));
}

function blockOf(node: Node, text: string): Declared | undefined {
  if (node.startPosition.row === node.endPosition.row) return undefined;
  const call = node.firstNamedChild;
  const body =
    node.childForFieldName('block') ??
    (call?.type === 'call_expression' ? callbackOf(call)?.childForFieldName('body') : undefined);
  if (!body) return undefined;
  const [opening = ''] = text.slice(node.startIndex, Math.min(body.startIndex, node.startIndex + MAX_NAME)).split('\n');
  return { kind: 'block', name: opening.trim(), bodyAt: body.startIndex };
}

function nameOf(declaration: Node, text: string): string {
  let node = declaration;
  for (let depth = 0; depth < MAX_NAME_DEPTH; depth++) {
    const inner = innerName(node);
    if (!inner) break;
    node = inner;
  }
  return node === declaration ? '' : clip(text.slice(node.startIndex, node.endIndex), MAX_NAME);
}

function innerName(node: Node): Node | null {
  if (node.type === 'reference_declarator') return node.firstNamedChild;
  if (node.type === 'impl_item' || node.type === 'generic_type') return node.childForFieldName('type');
  for (const field of NAME_FIELDS) {
    const child = node.childForFieldName(field);
    if (child) return child;
  }
  return null;
}
