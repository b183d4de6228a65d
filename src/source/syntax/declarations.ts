import type { Node } from 'web-tree-sitter';
import { digest } from '../../basics/hash.js';
import { clip } from '../../basics/plain-text.js';
import { candidateTypes, type DeclarationKind, declaredBy } from './declaration-nodes.js';
import { type Language, languageOf } from './languages.js';
import { withTree } from './parse.js';
import { recentValues } from './recent.js';

/** Lines count from 1, and both ends are included. */
export interface Span {
  start: number;
  end: number;
}

/** Its span takes in the comments and decorators directly above it. */
export interface Declaration extends Span {
  kind: DeclarationKind;
  name: string;
  /** Where the declaration itself begins. */
  line: number;
  /** Up to its body, on one line. */
  signature: string;
  /** In characters. */
  size: number;
  /** The declaration that holds it. */
  parent?: Declaration;
}

/** Nodes that belong to the declaration below them. */
const PREAMBLES = ['comment', 'line_comment', 'block_comment', 'decorator', 'attribute_item', 'template_declaration'];
const MAX_SIGNATURE = 240;
const MAX_DEPTH = 24;
/** An inner function or test case stands for itself once the one around it is larger than this. */
const OUTER_SIZE = { function: 12_000, block: 3000, type: 3000, value: 3000 };
const MAX_FUNCTION_SIZE = 48_000;
const WINDOW_LINES = 15;

const remembered = recentValues<Promise<Declaration[] | undefined>>(8_000_000);

/** In the order of the text, outer before inner. Local variables are left out. None for plain text. */
export async function declarationsOf(path: string, text: string): Promise<Declaration[]> {
  const language = languageOf(path);
  if (!language) return [];
  const parse = (): Promise<Declaration[] | undefined> => withTree(path, text, (root) => collect(root, language, text));
  return (await remembered.ensure(`${language} ${digest(text, 32)}`, text.length, parse)) ?? [];
}

/** The function, or other small declaration, that holds a line. Failing that, a window of lines around it. */
export async function enclosing(path: string, text: string, line: number): Promise<Span & { name?: string }> {
  const unit = unitAmong(holdersOf(await declarationsOf(path, text), line));
  if (unit) return { start: unit.start, end: unit.end, name: unit.name };
  const last = Math.max(1, linesOf(text).length);
  return { start: Math.max(1, Math.min(line, last) - WINDOW_LINES), end: Math.min(last, line + WINDOW_LINES) };
}

/** A final line end does not begin another line. */
export function linesOf(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** The declarations that hold a line, outermost first. */
export function holdersOf(declarations: Declaration[], line: number): Declaration[] {
  let [low, high] = [0, declarations.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((declarations[middle]?.start ?? 0) <= line) low = middle + 1;
    else high = middle;
  }
  const holders: Declaration[] = [];
  for (let holder = declarations[low - 1]; holder; holder = holder.parent) {
    if (holder.end >= line) holders.unshift(holder);
  }
  return holders;
}

/** Of a line's holders, the one that a reader needs whole in order to judge that line. */
export function unitAmong(holders: Declaration[]): Declaration | undefined {
  const fits = ({ kind, size }: Declaration): boolean => size <= OUTER_SIZE[kind];
  const code = holders.filter(({ kind }) => kind === 'function' || kind === 'block');
  const innermost = code.at(-1);
  if (!innermost) return holders.find(fits);
  const limit = innermost.kind === 'function' ? MAX_FUNCTION_SIZE : OUTER_SIZE.function;
  return code.find(fits) ?? (innermost.size <= limit ? innermost : undefined);
}

/** Tree-sitter lists the nodes without recursion, and their offsets tell how they nest. */
function collect(root: Node, language: Language, text: string): Declaration[] {
  const candidates = candidateTypes(language);
  const declarations: Declaration[] = [];
  const open: { declaration: Declaration; endIndex: number }[] = [];
  let preamble: Span = { start: 0, end: -1 };

  for (const node of root.descendantsOfType([...candidates.keys(), ...PREAMBLES])) {
    if (!node.isNamed) continue;
    const line = node.startPosition.row + 1;
    const start = preamble.end >= line - 1 ? Math.min(line, preamble.start) : line;
    const kind = candidates.get(node.type);
    if (!kind || (language === 'ruby' && isSorbetSignature(node, text))) {
      // A template holds its declaration, which may begin on the line after its parameters.
      const last = node.type === 'template_declaration' ? node.childForFieldName('parameters') : node;
      if (leadOf(node, text).trim() === '') preamble = { start, end: lastLineOf(last ?? node) };
      continue;
    }
    while ((open.at(-1)?.endIndex ?? Infinity) <= node.startIndex) open.pop();
    const parent = open.at(-1)?.declaration;
    const declared = open.length < MAX_DEPTH ? declaredBy(node, kind, text) : undefined;
    if (!declared || (declared.kind === 'value' && parent && parent.kind !== 'type')) continue;
    const declaration: Declaration = {
      kind: declared.kind,
      name: declared.name,
      start: Math.max(start, parent?.start ?? 1),
      line,
      end: lastLineOf(node),
      signature: signatureOf(node, declared.bodyAt, text),
      size: node.endIndex - node.startIndex,
      parent,
    };
    declarations.push(declaration);
    open.push({ declaration, endIndex: node.endIndex });
  }
  return declarations;
}

function isSorbetSignature({ startIndex }: Node, text: string): boolean {
  return /^sig (?:\{|do\b)/.test(text.slice(startIndex, startIndex + 8));
}

function lastLineOf({ startPosition, endPosition }: Node): number {
  // Some nodes, such as a macro, end with their line end.
  return endPosition.column === 0 && endPosition.row > startPosition.row ? endPosition.row : endPosition.row + 1;
}

/** What stands before the node on its line, such as `export const`. */
function leadOf({ startIndex, startPosition }: Node, text: string): string {
  return text.slice(startIndex - Math.min(startPosition.column, MAX_SIGNATURE), startIndex);
}

function signatureOf(node: Node, bodyAt: number, text: string): string {
  const lead = leadOf(node, text);
  const own = text.slice(node.startIndex, Math.min(bodyAt, node.startIndex + 2 * MAX_SIGNATURE));
  return clip(`${/^[\w\s]*$/.test(lead) ? lead : ''}${own}`.replace(/\s+/g, ' ').trim(), MAX_SIGNATURE);
}
