import { isScript, type Language } from './languages.js';

export interface Token {
  text: string;
  type: string;
  parent: string;
  /** Whether it is a bracket that only wraps an expression. */
  wraps: boolean;
  /** The nodes that close and open between the token before and this one. */
  shape: string[];
  /** The text since the token before, and the type of the node that it lies in. */
  gap: string;
  gapIn: string;
}

type Rule = (token: Token, previous: Token | undefined) => string;

const ENDS_AT_NEWLINE = new Set(['return', 'throw', 'yield', 'break', 'continue', 'async']);
const GO_OPERAND_END = /(?:[\p{L}\d_)\]}"'`]|\+\+|--)$/u;
const BRACKETS = new Map([...'([{)]}'].map((bracket, index) => [bracket, index < 3 ? 1 : -1]));

/** For each token, what matters of the space before it. The grammars are more lenient about it than the languages. */
export function significantSpace(tokens: Token[], language: Language): string[] {
  const rule = ruleFor(language);
  return tokens.map((token, index) => {
    if (token.gapIn === 'jsx_element') return markupText(token.gap);
    if (index === 0 && (token.text.startsWith('#!') || language === 'php')) return token.gap;
    // Some grammars keep a few tokens out of the tree, and those count too.
    return rule(token, tokens[index - 1]) + token.gap.replace(/\\\n|[ \t\n]/g, '');
  });
}

function ruleFor(language: Language): Rule {
  if (isScript(language)) return scriptSpace;
  if (language === 'python') return pythonSpace();
  if (language === 'go') return goSpace;
  if (language === 'ruby') return rubySpace;
  if (language === 'php') return phpSpace;
  return () => '';
}

function scriptSpace({ gap, type }: Token, previous: Token | undefined): string {
  const endsStatement = ENDS_AT_NEWLINE.has(previous?.type ?? '') && type !== '}';
  return gap.includes('\n') && (endsStatement || ['++', '--', '=>'].includes(type)) ? '\n' : '';
}

/** Outside brackets, where each line begins and at which level of indentation. */
function pythonSpace(): Rule {
  let depth = 0;
  const levels = [''];
  return ({ gap, type }, previous) => {
    const joined = gap.replaceAll('\\\n', '');
    const beginsLine = depth === 0 && type !== '' && (!previous || joined.includes('\n'));
    depth += BRACKETS.get(type) ?? 0;
    if (!beginsLine) return '';
    if (type === 'comment') return '\n';
    const indentation = joined.slice(joined.lastIndexOf('\n') + 1);
    if (!levels.includes(indentation) && indentation.startsWith(levels.at(-1) ?? '')) levels.push(indentation);
    const level = levels.indexOf(indentation);
    // Python refuses a line that is at no open level, though the grammar does not.
    if (level < 0) return `\n${indentation}`;
    levels.length = level + 1;
    return `\n${level}`;
  };
}

/** Go ends a statement at a line end that follows an operand. */
function goSpace({ gap, type, parent }: Token, previous: Token | undefined): string {
  const isHarmless = type === '' || (type === '}' && parent !== 'literal_value');
  return !isHarmless && gap.includes('\n') && GO_OPERAND_END.test(previous?.text.slice(-2) ?? '') ? '\n' : '';
}

/** `a [0]` and `a -1` are calls or operations according to what `a` is, which the grammar does not know. */
function rubySpace({ gap, type }: Token, previous: Token | undefined): string {
  if (previous?.type === 'identifier' && (type === '[' || type === '(')) return gap === '' ? '' : ' ';
  return gap === '' && previous?.gap && /^[-+*&/%]$/.test(previous.type) ? 'tight' : '';
}

/** Whatever lies outside the tags is output. */
function phpSpace({ gap, type }: Token, previous: Token | undefined): string {
  const isOutput = type === 'text' || previous?.type === 'text' || previous?.text.endsWith('?>');
  return isOutput ? gap : '';
}

/** JSX drops the space around line ends and joins what is left with single spaces. */
function markupText(text: string): string {
  const lines = text.split('\n');
  return lines
    .map((line, index) => (index > 0 ? line.replace(/^[ \t]+/, '') : line))
    .map((line, index) => (index < lines.length - 1 ? line.replace(/(?<![ \t])[ \t]+$/, '') : line))
    .filter((line) => line !== '')
    .join(' ');
}
