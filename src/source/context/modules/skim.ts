// Signatures are skimmed from the text, since parsing every imported file would take most of a plan's time.
import { clip } from '../../../basics/plain-text.js';
import type { Member } from './definition.js';

const MAX_SIGNATURE = 320;
const MAX_SCAN = 2000;
const MAX_MEMBERS = 200;
const STRING = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|`[^`]*`?/.source;
const PIECES = {
  slash: new RegExp(`(//.*|/\\*[^]*?(?:\\*/|$))|${STRING}|=>|[\\w$]+|[^]`, 'g'),
  hash: new RegExp(`(#.*)|${STRING}|\\w+|[^]`, 'g'),
};
const DEPTHS = new Map([...'([{)]}'].map((bracket, index) => [bracket, index < 3 ? 1 : -1]));

/** Whether a signature stops before `piece`, which lies outside all brackets. */
export type Stop = (piece: string, before: string, after: string) => boolean;

/** The text from `offset` up to the stop, on one line and without comments. */
export function signatureAt(text: string, offset: number, comments: keyof typeof PIECES, stop: Stop): string {
  const source = text.slice(offset, offset + MAX_SCAN);
  let signature = '';
  let depth = 0;
  for (const { 0: piece, 1: comment, index } of source.matchAll(PIECES[comments])) {
    if (comment) continue;
    if (depth === 0 && piece !== ' ' && stop(piece, signature, source.slice(index + piece.length))) break;
    depth += DEPTHS.get(piece) ?? 0;
    if (depth < 0) break;
    signature += piece;
  }
  const compact = signature.replace(/\s+/g, ' ').replace(/([([]) |,? ([)\]])/g, '$1$2');
  return clip(compact.trim(), MAX_SIGNATURE);
}

export function lineAt(text: string, offset: number, from = { offset: 0, line: 1 }): number {
  let { line } = from;
  for (let at = text.indexOf('\n', from.offset); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** The lines that `opening` matches at the first level of indentation below `offset`. Its group is the name. */
export function membersBelow(
  text: string,
  offset: number,
  opening: RegExp,
  signatureOf: (offset: number) => string,
): Member[] {
  const rest = text.slice(offset);
  const body = rest.slice(0, /\n[\w}@]/.exec(rest)?.index);
  const members: Member[] = [];
  let level: number | undefined;
  let last = { offset, line: lineAt(text, offset) };
  for (const { 1: indentation = '', 2: content = '', index } of body.matchAll(/\n([ \t]+)(\S.{0,200})/g)) {
    const name = opening.exec(content)?.[1];
    if (!name || indentation.length > (level ?? Infinity)) continue;
    level = indentation.length;
    const at = offset + index + 1 + level;
    last = { offset: at, line: lineAt(text, at, last) };
    if (members.push({ name, line: last.line, signature: signatureOf(at) }) === MAX_MEMBERS) break;
  }
  return members;
}
