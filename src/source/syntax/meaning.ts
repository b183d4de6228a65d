import type { Node } from 'web-tree-sitter';
import { isScript, type Language } from './languages.js';
import { significantSpace, type Token } from './significant-space.js';

/** Nodes whose text counts exactly, whatever they hold. */
const VERBATIM =
  /string|heredoc|nowdoc|regex|char_literal|character_literal|rune_literal|text_|^subshell|symbol|shell_/;
/** Lists in which a last comma means nothing. Not Python's `x[a,]`, nor a macro's arguments. */
const COMMA_LISTS = new Set(
  `arguments argument_list formal_parameters parameters parameter_list array object object_pattern array_pattern
   named_imports export_clause enum_body list dictionary set tuple import_from_statement literal_value use_list
   field_declaration_list field_initializer_list enum_variant_list array_expression array_initializer initializer_list
   enumerator_list initializer_expression enum_member_declaration_list array_creation_expression hash`.split(/\s+/),
);
/** Where a formatter puts brackets around a whole expression in order to wrap it. */
const WRAPPERS = new Set(['return_statement', 'variable_declarator', 'arrow_function', 'assignment']);
/** A plain string, which reads the same in either kind of quotes. */
const PLAIN_STRING = /^([a-zA-Z]{0,2})('''|"""|'|")([^'"]*)\2$/;
/** A semicolon before one of these keeps two statements apart. */
const CONTINUES = /^[([`+\-/*<]/;

interface Frame {
  type: string;
  /** Whether it was left out of the description. */
  unwrapped: boolean;
  children: Node[];
  next: number;
}

/**
 * Describes a tree so that two texts with the same description behave alike: its shape, its tokens and the space
 * that matters, without a formatter's habits. Nothing when the tree has errors.
 */
export function meaningOf(root: Node, language: Language, text: string): string | undefined {
  if (root.hasError) return undefined;
  const tokens = tokensOf(root, language, text);
  const spaces = significantSpace(tokens, language);
  return JSON.stringify(
    tokens.flatMap((token, index) => [
      ...token.shape,
      ...(spaces[index] ? [spaces[index]] : []),
      ...(isOptional(token, tokens[index - 1], tokens[index + 1], language) ? [] : [`=${token.text}`]),
    ]),
  );
}

/** Ends with an empty token, which carries whatever follows the last real one. */
function tokensOf(root: Node, language: Language, text: string): Token[] {
  const tokens: Token[] = [];
  const frames: Frame[] = [{ type: root.type, unwrapped: true, children: root.children, next: 0 }];
  let shape: string[] = [];
  let gapIn: string | undefined;
  let offset = 0;
  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const node = frame.children[frame.next++];
    if (!node) {
      if (!frames.pop()?.unwrapped) shape.push(')');
      continue;
    }
    const { type } = node;
    // Markup is judged as the gap between its tags, because the grammar leaves some of its space out of the tree.
    if (type === 'jsx_text' || type === 'line_continuation') continue;
    // Go's grammar makes up an empty token for a missing last line end.
    if (node.startIndex === node.endIndex && !node.isNamed) continue;
    gapIn ??= frame.type;
    const source = text.slice(node.startIndex, node.endIndex);
    const whole = wholeText(type, source, frame.type, language, text);
    if (whole === undefined && node.childCount > 0) {
      const unwrapped = type === 'parenthesized_expression' && isWrapping(frame.type, language);
      if (!unwrapped) shape.push(`(${type}`);
      frames.push({ type, unwrapped, children: node.children, next: 0 });
      continue;
    }
    const gap = text.slice(offset, node.startIndex);
    const wraps = frame.unwrapped && frames.length > 1 && !node.isNamed;
    tokens.push({ text: whole ?? source, type, parent: frame.type, wraps, shape, gap, gapIn });
    [shape, gapIn, offset] = [[], undefined, node.endIndex];
  }
  tokens.push({ text: '', type: '', parent: '', wraps: false, shape, gap: text.slice(offset), gapIn: '' });
  return tokens;
}

function isWrapping(parent: string, language: Language): boolean {
  return WRAPPERS.has(parent) && (isScript(language) || language === 'python');
}

/** What stands for a node that is not looked into. */
function wholeText(type: string, source: string, parent: string, language: Language, text: string): string | undefined {
  if (type.endsWith('comment')) {
    // With cgo, comments hold C code.
    return language === 'go' && text.includes('import "C"') ? source : trimLines(source);
  }
  if (type === 'formal_parameters' && parent === 'arrow_function') return /^\(([\w$]+)\)$/.exec(source)?.[1];
  if (!VERBATIM.test(type) || type === 'concatenated_string') return undefined;
  const [, prefix, , body] = PLAIN_STRING.exec(source) ?? [];
  if (body === undefined) return source;
  const interpolates = language === 'ruby' || language === 'php';
  const sameInBoth = interpolates ? !/[\\#$]/.test(body) : isScript(language) || language === 'python';
  return sameInBoth ? `${prefix}"${body}"` : source;
}

function trimLines(text: string): string {
  return text
    .split('\n')
    .map((line) => line.trim())
    .join('\n');
}

/** Whether the token is a mark that a formatter may add or drop, given that the tree's shape is the same. */
function isOptional(token: Token, previous: Token | undefined, next: Token | undefined, language: Language): boolean {
  if (token.wraps) return true;
  if (token.type === ';') return isScript(language) && !CONTINUES.test(next?.text ?? '');
  if (token.type !== ',' || !COMMA_LISTS.has(token.parent)) return false;
  const leavesHole = [',', '[', '(', '{'].includes(previous?.type ?? '');
  return !leavesHole && previous?.parent !== 'rest_pattern' && [')', ']', '}'].includes(next?.type ?? '');
}
