import { posix } from 'node:path';
import { isCode } from '../../source/path-kinds.js';
import type { Span } from '../../source/syntax/declarations.js';
import type { Statement } from './manifests.js';

const TAG = 'SPDX-License-Identifier:';
const PYTHON_TAG = /^__licen[cs]e__ *= *["']([^"']+)["']/;
const COMMENT =
  /^\s*(?:\/[/*]|\*|#(?![![]|include|define|if|pragma)|--|;|%|<!--|<\?php\s+\/[/*]|\(\*|\{[-#/]|\.\. |@?rem\b|dnl\b|! |' )/i;
const COMMENT_END = /\*\/|-->|\*\)|-\}|#\}|%>|\?>|"""|'''/;
const LICENSE_NAME = /^(?:[\w.]+[-_])?(?:(?:un)?licen[cs]es?|copying|copyright|eula)(?:[-._][\w.-]+)?$/i;
const DATA_FILE = /\.(?:json|ya?ml|toml|xml|html?|svg|png|snap|csv|lock|key|lic|tmpl|tpl)$/i;
/** Words that grant or withhold rights. A bare copyright line does neither. */
const LEGAL_WORDS = new RegExp(
  [
    '(?:licen[cs]ed|released|distributed|published|available|provided) under .{0,60}(?:licen[cs]e|terms|GPL|MIT|BSD|Apache|MPL|CC[- 0])',
    'licen[cs]ed under|under the terms of|public licen[cs]e|creative commons|is free software',
    // A notice may break its line inside the licence's name, as Mozilla's does.
    '(?:mozilla|eclipse|general) public|\\bCC[- ]BY\\b|\\b[AL]?GPL(?:v|[- ]v?)[23]',
    'permission (?:is hereby granted|to use, copy)|redistribution and use in|governed by .{0,40}licen[cs]e',
    '@licen[cs]e +\\w|^\\W{1,8}licen[cs]e: +\\w|\\b(?:MIT|BSD|ISC|[AL]?GPL[\\w.-]{0,8}|Apache[ \\d.-]{0,5}) licen[cs]e',
    // An exception or a rider is often a paragraph of its own, and changes what the licence above it means.
    'as a special exception|(?:runtime library|classpath"?) exception|commons clause|additional permissions? under',
    'proprietary and confidential|non-?commercial (?:use|purposes)|unauthori[sz]ed (?:copying|use|reproduction)',
  ].join('|'),
  'i',
);
/** How far down a notice needs no comment mark on each line, and how far one runs from its key words. */
const HEADER_LINES = 40;
/** As much of a line as is read: a minified file's banner is at its start. */
export const NOTICE_WIDTH = 600;

/** `LICENSE`, `COPYING.LESSER`, `MIT-LICENSE.txt`, `LICENSES/GPL-2.0.txt`; not `license.ts`. */
export function isLicenseFile(path: string): boolean {
  if (/(?:^|\/)LICENSES\/[^/]+\.txt$/.test(path)) return true;
  const name = posix.basename(path);
  return name.length < 100 && LICENSE_NAME.test(name) && !DATA_FILE.test(name) && !isCode(path);
}

/** The SPDX tags that stand in comments or by themselves, and not those in strings. Python's `__license__` is one too. */
export function tagsIn(lines: string[]): Statement[] {
  return lines.flatMap((whole, index) => {
    const line = whole.slice(0, NOTICE_WIDTH);
    const named = PYTHON_TAG.exec(line)?.[1];
    if (named) return [{ line: index + 1, end: index + 1, choices: [named] }];
    const at = line.indexOf(TAG);
    if (at < 0) return [];
    const lead = line.slice(0, at);
    const isTag = (COMMENT.test(lead) && !/["`]/.test(lead)) || /^\s*(?:"""|''')?\s*$/.test(lead);
    const [value = ''] = line.slice(at + TAG.length).split(COMMENT_END);
    const choice = value.replace(/(?<![\s*#])[\s*#]+$/, '').trim();
    return isTag && choice ? [{ line: index + 1, end: index + 1, choices: [choice] }] : [];
  });
}

/** The comments that speak of a licence in prose. */
export function noticesIn(lines: string[]): Span[] {
  const notices: Span[] = [];
  for (const [index, whole] of lines.entries()) {
    const line = whole.slice(0, NOTICE_WIDTH);
    if (index < (notices.at(-1)?.end ?? 0)) continue;
    const isMarked = COMMENT.test(line);
    const isProse = isMarked || (index < HEADER_LINES && /^\s*(?:"""|''')?[\w@][^={}]*$/.test(line));
    if (isProse && LEGAL_WORDS.test(line) && !line.includes(TAG)) notices.push(commentAround(lines, index, isMarked));
  }
  return notices;
}

function commentAround(lines: string[], index: number, isMarked: boolean): Span {
  const belongs = (at: number): boolean => at >= 0 && at < lines.length && (!isMarked || COMMENT.test(lines[at] ?? ''));
  const closes = (at: number): boolean => COMMENT_END.test(lines[at]?.trim().slice(-4) ?? '');
  const opens = (at: number): boolean => /^\s*\/\*/.test(lines[at] ?? '');
  const continues = (at: number): boolean => belongs(at - 1) && belongs(at) && !closes(at - 1) && !opens(at);
  let [first, last] = [index, index];
  while (index - first < HEADER_LINES && continues(first)) first--;
  while (last - index < HEADER_LINES && continues(last + 1)) last++;
  return { start: first + 1, end: last + 1 };
}
