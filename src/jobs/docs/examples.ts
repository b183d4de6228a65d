import type { Node } from 'web-tree-sitter';
import { codeAfter } from './directives.js';

/** Escapes that Python refuses or warns about outside a raw string. */
const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|[\n\\'"abfnrtv0-7]|(.))/gs;
const RUST_DOC = /^(?:\/\/(?:\/(?!\/)|!)|\/\*(?:\*(?![*/])|!))/;
const DOCUMENTABLE = /_item$|^(?:\w+_declaration|enum_variant|macro_definition|associated_type|visibility_modifier)$/;

/** What in a docstring is more than words: doctests with their expected output, and faulty escapes. */
export function codeInDocstring(text: string): string[] {
  const body = text.replace(/^\w?(?:"""|'''|"|')/, '').replace(/(?:"""|'''|"|')$/, '');
  const doctests = body.match(/>>>(?:.*\n(?![ \t]*(?:\n|$)))*.*/g) ?? [];
  const escapes = /^r/i.test(text) ? [] : [...body.matchAll(ESCAPE)].flatMap(([, faulty]) => faulty ?? []);
  return [...doctests, ...escapes];
}

/** What rustc acts on in a file's doc comments: the examples that `cargo test` runs, and comments out of place. */
export function codeInRustdoc(comments: Node[]): string[] {
  const found: string[] = [];
  let fence: 'run' | 'shown' | undefined;
  let last = { line: '', row: -2 };
  for (const comment of comments.filter(({ text }) => RUST_DOC.test(text))) {
    if (isOutOfPlace(comment)) found.push(comment.text);
    if (comment.startPosition.row > last.row + 1) [fence, last] = [undefined, { line: '', row: 0 }];
    for (const [index, raw] of comment.text.trimEnd().split('\n').entries()) {
      const line = raw.replace(/^\s*(?:\/[/*][/*!]|\*(?!\/))? ?/, '');
      const info = /^\s*(?:```+|~~~+)(.*)/.exec(line)?.[1];
      const isIndentedCode = !fence && /^(?: {4}|\t)/.test(line) && /^\s*$|^(?: {4}|\t)/.test(last.line);
      const opened =
        info !== undefined && !fence && (/\b(?:text|ignore|toml|json|sh|console)\b/.test(info) ? 'shown' : 'run');
      if (fence === 'run' || opened === 'run' || isIndentedCode) found.push(line);
      if (info !== undefined) fence = opened || undefined;
      last = { line, row: comment.startPosition.row + index };
    }
  }
  return found;
}

/** `///` needs an item after it, and `//!` must come before all items. Anything else is a compile error or a warning. */
function isOutOfPlace(comment: Node): boolean {
  if (comment.text[2] !== '!') {
    const next = codeAfter(comment);
    const isField = comment.parent?.type === 'ordered_field_declaration_list' && next?.isNamed;
    const isStatement = next?.type === 'let_declaration' || next?.type === 'inner_attribute_item';
    return !isField && (isStatement || !DOCUMENTABLE.test(next?.type ?? ''));
  }
  let previous = comment.previousNamedSibling;
  while (previous && /comment$|^inner_attribute_item$|^shebang$/.test(previous.type))
    previous = previous.previousNamedSibling;
  return previous !== null || !['source_file', 'declaration_list'].includes(comment.parent?.type ?? '');
}
