import type { Node } from 'web-tree-sitter';
import type { Language } from '../../source/syntax/languages.js';
import { withTree } from '../../source/syntax/parse.js';
import { isSoundPython } from '../python-syntax.js';
import { COMMENT_TYPES, docstringsOf } from './comments.js';
import { directivesIn } from './directives.js';
import { codeInDocstring, codeInRustdoc } from './examples.js';
import { typesIn } from './jsdoc-types.js';

/** Nodes whose whole text counts, space and all. */
const VERBATIM =
  /string$|_literal$(?<!composite_literal|func_literal|class_literal)|heredoc_body|nowdoc|^regex$|^jsx_text$|^text$/;
/** A line may be broken after these to make room for a comment. Anywhere else a line end could end a statement. */
const MAY_BREAK_AFTER = new Set(['', '{', '(', ';', ',', ':']);

/** A file in two parts. Two files with the same `code` differ only in words that no tool acts on. */
export interface Reading {
  code: string;
  words: string;
}

export interface Rules {
  path: string;
  /** Whether JSDoc types are checked, and so are code. */
  hasTypedJsdoc: boolean;
}

/** Nothing when the text does not parse. */
export function readingOf(text: string, rules: Rules): Promise<Reading | undefined> {
  return withTree(rules.path, text, (root, language) => {
    const isValid = !root.hasError && (language !== 'python' || isSoundPython(root, text));
    return isValid ? read(root, language, text, rules) : undefined;
  });
}

/** Lists the tree's shape and tokens, with each comment's directives in that comment's place. */
function read(root: Node, language: Language, text: string, { hasTypedJsdoc }: Rules): Reading {
  const isModuleDocUsed = /(?<![.\w])__doc__\b/.test(text);
  const docstrings = docstringsOf(root, language).filter(({ parent }) => !isModuleDocUsed || parent?.type !== 'module');
  const docstringStarts = new Set(docstrings.map(({ startIndex }) => startIndex));
  const code = language === 'rust' ? codeInRustdoc(root.descendantsOfType(COMMENT_TYPES)) : [];
  const directives: string[] = [];
  const words: string[] = [];
  let [offset, tokens, last, isNewLine] = [0, 0, '', false];

  /** Takes in the text up to `end`. Some grammars keep tokens out of the tree, so what lies between nodes counts too. */
  function take(start: number, end: number): string {
    const gap = text.slice(offset, start);
    isNewLine ||= gap.includes('\n');
    if (gap.trim()) code.push(gap.trim());
    offset = end;
    return text.slice(start, end);
  }

  const cursor = root.walk();
  for (let isMore = cursor.gotoFirstChild(); isMore; ) {
    const { nodeType: type, startIndex } = cursor;
    const isDocstring = type === 'expression_statement' && docstringStarts.has(startIndex);
    if (isDocstring || COMMENT_TYPES.includes(type)) {
      const comment = take(startIndex, cursor.endIndex);
      const acted = isDocstring ? codeInDocstring(comment) : directivesIn(cursor.currentNode, language);
      if (hasTypedJsdoc) acted.push(...typesIn(cursor.currentNode));
      directives.push(...acted.map((part) => `${tokens} ${part}`));
      words.push(`${tokens} ${comment}`);
      isNewLine ||= comment.includes('\n');
    } else if (!VERBATIM.test(type) && cursor.gotoFirstChild()) {
      // Text before a node has one place in the list, whether or not a comment follows it.
      if (startIndex > offset) take(startIndex, startIndex);
      code.push(`(${type}`);
      continue;
    } else {
      const token = take(startIndex, cursor.endIndex);
      const mayBreak = MAY_BREAK_AFTER.has(last) || (token === '}' && language !== 'go');
      code.push(`${isNewLine && !mayBreak ? '\n' : ''}${type} ${token}`);
      [tokens, last, isNewLine] = [tokens + 1, token, false];
    }
    while (isMore && !cursor.gotoNextSibling()) {
      isMore = cursor.gotoParent();
      code.push(')');
    }
  }
  cursor.delete();
  take(text.length, text.length);
  // A shebang works only as the very first bytes.
  return { code: JSON.stringify([text.startsWith('#!'), code, directives]), words: words.join('\n') };
}
