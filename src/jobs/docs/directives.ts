import type { Node } from 'web-tree-sitter';
import type { Language } from '../../source/syntax/languages.js';

/** What tools read at the start of a comment's line. */
const OPENINGS = [
  /^(?:eslint|oxlint|tslint|jshint|jslint|stylelint|deno-(?:lint|fmt)|secretlint|dprint|prettier|biome|rome|coverity)[-:[]/,
  /^(?:eslint|jshint|jslint|globals?|exported) [\w$"'@/-]+(?:[:,]|$)/,
  /^(?:istanbul|[cv]8|node:coverage|Stryker|ReSharper|clang-format|cppcheck-suppress|IWYU|shellcheck) /,
  /^(?:go|lint|revive|gocyclo|exhaustive|swagger|counterfeiter|rubocop|standard|steep|phpcs|CHECKSTYLE|spotless|cspell):\S/i,
  /^(?:pylint|pyright|pytype|mypy|flake8|ruff|isort|fmt|yapf|cython|distutils|pragma|ty|pyre|vim?|rbs_inline):/,
  /^(?:frozen[_-]string[_-]literal|warn_indent|warn_past_scope|shareable_constant_value|typed|(?:en)?coding)\s*:/,
  /^(?:\+build|\+[a-z\d]+:\w|Deprecated:|Code generated |noinspection |pyre-|\$Flow|\$NON-NLS|:no(?:doc|cov):|:st(?:op|art)doc:|-\*-)/,
  /^(?:<(?:reference|amd-\w+|auto-generated)\b|webpack[A-Z]\w+:|turbopack\w+:|falls? ?through\b|Copyright\b)/i,
  /^@(?:ts-|jsx|(?:no)?flow\b|(?:vitest|jest)-|vite-ignore|refresh\b|format(?:ter)?\b|prettier\b|generated\b|ngInject\b)/,
  /^@(?:phpstan-|psalm-|codeCoverage|codingStandards|noinspection\b|rbs\b|[A-Z]\w*[\\(])/,
];
/** And anywhere in it. */
const WORDS =
  /\b(?:noqa|nosec|nolint\w*|nosonar|nosemgrep|nopmd|gitleaks:allow|LCOV_EXCL\w+|SPDX-[\w-]+:|source(?:Mapping)?URL=)|[@#]__[A-Z_]+__|@(?:deprecated|internal|license|preserve|cc_on|hide)\b/i;
/** These count only with exactly this opening. */
const RAW =
  /^(?:\/\/(?:export|extern|line|sys) |\/\/[a-z\d]+:[a-z]\w*(?:\s|$)|\/\*line |\/\*(?:!|:|flow-include)|\/\/!(?=.*licen)|#\s*type:|#:|# \/\/\/)/;
/** Directives about the code that comes next, which a comment in between would cut off from it. */
const ABOUT_NEXT = /next|ignore|expect-error|noinspection|\$Flow|nosemgrep|nolint|suppress|fixme/i;
const CODING = /^#.*?coding[:=]/;

/** What a language does with a comment's text before it knows that it is a comment. */
const HAZARDS: Partial<Record<Language, RegExp>> = {
  java: /\\u/,
  c: /(?:\\|\?\?\/)\s*$/,
  cpp: /(?:\\|\?\?\/)\s*$/,
  php: /^\s*(?:\/\/|#).*\?>/,
};

/** The parts of a comment that a compiler, a linter or a test runner acts on, and where they stand if that matters. */
export function directivesIn(comment: Node, language: Language): string[] {
  const { text, startIndex, startPosition } = comment;
  if (language === 'go' && isCgoPreamble(comment)) return [text, `${linesToCode(comment)}`];
  const isShebang = startIndex === 0 && text.startsWith('#!');
  if (isShebang || (startPosition.row < 2 && CODING.test(text)))
    return [`${startPosition.row}:${startIndex === 0}`, text];

  const lines = text.split('\n').filter((line) => isDirective(line.trim()) || HAZARDS[language]?.test(line));
  const found = lines.map(withoutMarks);
  return lines.some((line) => ABOUT_NEXT.test(line)) && !text.startsWith('//go:')
    ? [...found, `${linesToCode(comment)}`]
    : found;
}

/** A comment's line without the marks that make it one. */
export function withoutMarks(line: string): string {
  return line
    .replace(/^\s*[/*#!]*/, '')
    .replace(/\*\/\s*$/, '')
    .trim();
}

/** The first node after this one that is no comment. */
export function codeAfter(comment: Node): Node | null {
  let next = comment.nextSibling;
  while (next?.type.endsWith('comment')) next = next.nextSibling;
  return next;
}

function isDirective(line: string): boolean {
  const words = withoutMarks(line);
  return RAW.test(line) || WORDS.test(words) || OPENINGS.some((opening) => opening.test(words));
}

/** 0 for a comment at the end of a line of code, which is about that line. */
function linesToCode(comment: Node): number {
  if (comment.previousSibling?.endPosition.row === comment.startPosition.row) return 0;
  return (codeAfter(comment)?.startPosition.row ?? comment.endPosition.row) - comment.endPosition.row;
}

/** The comments directly above `import "C"` are C code. */
function isCgoPreamble(comment: Node): boolean {
  let [last, next] = [comment, comment.nextNamedSibling];
  while (next?.type === 'comment' && next.startPosition.row <= last.endPosition.row + 1) {
    [last, next] = [next, next.nextNamedSibling];
  }
  return Boolean(next?.type.startsWith('import_') && next.text.includes('"C"'));
}
