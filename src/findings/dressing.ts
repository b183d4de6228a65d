import { type Code, readCode } from './code.js';

/** What is a comment in nearly any language. `total // count` is Python's division, so `//` needs a further sign. */
const COMMENT =
  /^\s*(?:\/\/|# ).*|\s(?:# |\/\/(?=[a-z]| [a-z]+-[a-z]+-)|(?<=[;{},]\s{1,40})\/\/)[^"'`]{0,200}$|\s\/\*[^*]{0,200}\*\/$/i;
const OPENS_WRAPPING = /(?:=>?|\b(?:return|if|elif|while|assert|in)) \($/;
const CLOSES_WRAPPING = /^\s*\)[;,:]?$/;

/** The same lines without comments, and without the brackets that a formatter adds in order to wrap an expression. */
export function undress(text: string): string {
  const lines = text.split('\n').map((line) => line.replace(COMMENT, '').trimEnd());
  for (const [index, line] of lines.entries()) {
    if (!line.endsWith('(') || !OPENS_WRAPPING.test(line)) continue;
    const end = blockEnd(lines, index);
    // A quote may stop before the closing bracket.
    const closing = lines[end];
    if (closing !== undefined && !CLOSES_WRAPPING.test(closing)) continue;
    lines[index] = line.slice(0, -1);
    if (closing !== undefined) lines[end] = closing.replace(')', '');
  }
  return lines.join('\n');
}

/** The first later line that is not indented under this one. */
function blockEnd(lines: string[], index: number): number {
  const indentOf = (at: number): number => (lines[at] ? lines[at].search(/\S/) : Infinity);
  const indent = indentOf(index);
  let end = index + 1;
  while (end < lines.length && indentOf(end) > indent) end++;
  return end;
}

const remembered = new WeakMap<Code, Code>();

/** The code itself when there is nothing to take off. */
export function undressed(code: Code): Code {
  const known = remembered.get(code);
  if (known) return known;
  const text = code.lines.join('\n');
  const bare = undress(text);
  const result = bare === text ? code : readCode(bare);
  remembered.set(code, result);
  return result;
}
