import { stripVTControlCharacters } from 'node:util';
import { clip, count, oneLine } from '../basics/plain-text.js';

/** The most characters that GitHub takes in the body of an issue or a pull request. */
export const BODY_LIMIT = 65_536;
const TITLE_LIMIT = 250;

/** A zero-width space: invisible, but it ends whatever GitHub was about to link. */
const BREAK = '\u200b';
/** The starts of mentions, issue references and bare links. GitHub finds these after it has undone any escape. */
const LINKED = /@(?=\S)|#(?=\d)|gh(?=-\d)|:(?=\/\/)|www(?=\.)/gi;
const CLOSING_KEYWORD = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?=:? +(?:[\w./-]{0,140}#\d|gh-\d|https?:))/gi;
const MARKUP = /[\\[\]*~$]|(?<![a-z\d])_|_(?![a-z\d])/gi;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '|': '&vert;', '`': '&grave;' };
const CODE_SPAN = /(?<!`)(`{1,2})([^`]+)\1(?!`)/g;
/** At the start of a line or of a list's item, these would make a heading or a rule. */
const BLOCK_START = /^((?:(?:[-+]|\d{1,9}[.)]) +)*)([#=]|-(?! +[^\s-]))/;
const FENCE = /^\s*(`{3,}|~{3,})\s*([^\s`]*)$/;
const HIDDEN = /[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Untrusted words for a place where no Markdown is read: the title of an issue, or a commit message's line. */
export function titleText(text: string, limit = TITLE_LIMIT): string {
  return clip(unlink(line(text, limit)), limit);
}

/** Untrusted words as one line of Markdown, cut at `limit` before escaping. Their inline code stays code. */
export function inlineText(text: string, limit = 300): string {
  const source = line(text, limit);
  let result = '';
  let end = 0;
  for (const span of source.matchAll(CODE_SPAN)) {
    const code = span[2] ?? '';
    if (!code.trim()) continue;
    result += escapeText(source.slice(end, span.index)) + inlineCode(code, limit);
    end = span.index + span[0].length;
  }
  return (result + escapeText(source.slice(end))).replace(BLOCK_START, '$1\\$2');
}

/** Untrusted paragraphs, cut at `limit` before escaping. Their lists, inline code and fenced code are kept. */
export function blockText(text: string, limit = 4000): string {
  const lines = clip(text.trim(), limit).split(/\r\n?|\n/);
  const parts: string[] = [];
  for (let index = 0; index < lines.length; index++) {
    const [, fence, language] = FENCE.exec(lines[index]?.trimEnd() ?? '') ?? [];
    if (!fence) {
      parts.push(inlineText(lines[index] ?? '', limit));
      continue;
    }
    const start = ++index;
    while (index < lines.length && lines[index]?.trim() !== fence) index++;
    parts.push('', codeBlock(lines.slice(start, index).join('\n'), language, limit), '');
  }
  return parts.join('\n').trim();
}

/** A path or other untrusted text as a code span. */
export function inlineCode(text: string, limit = 500): string {
  // A squash merge copies a pull request's body into a commit message, where a code span protects nothing.
  const code = shortenRuns(line(text, limit)).replace(CLOSING_KEYWORD, `$&${BREAK}`) || ' ';
  const ticks = '`'.repeat(longestRun(code) + 1);
  return ticks.length > 1 ? `${ticks} ${code} ${ticks}` : `${ticks}${code}${ticks}`;
}

/** Untrusted text in a fence that it cannot close. Put it at the start of a line. */
export function codeBlock(text: string, language = '', limit = 4000): string {
  const visible = stripVTControlCharacters(clip(text, limit)).replace(/\r\n?/g, '\n').replace(HIDDEN, '\ufffd');
  const code = shortenRuns(visible.toWellFormed());
  const fence = '`'.repeat(Math.max(3, longestRun(code) + 1));
  // GitHub draws these languages as pictures, which can hold links and images.
  const isPlain = /^[\w+#-]{1,20}$/.test(language) && !/^(?:mermaid|math|geojson|topojson|stl)$/i.test(language);
  return `${fence}${isPlain ? language : ''}\n${code}\n${fence}`;
}

/** A path as part of a URL that is safe inside a Markdown link. */
export function encodePath(path: string): string {
  return encodeURIComponent(path.toWellFormed())
    .replaceAll('%2F', '/')
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** A table of cells that are Markdown already. Rows that would take it past `limit` characters are counted instead. */
export function table(header: string[], rows: string[][], limit = BODY_LIMIT / 2): string {
  return tableOf(header, rows, (cells) => cells, limit);
}

/** Like `table`, but it makes the cells of only those items that fit. */
export function tableOf<Item>(
  header: string[],
  items: Item[],
  cellsOf: (item: Item) => string[],
  limit: number,
): string {
  const lines = [tableRow(header), tableRow(header.map(() => '---'))];
  let room = limit - lines.join('\n').length - '\n\n… and 1,000,000,000 more rows.'.length;
  for (const [index, item] of items.entries()) {
    const row = tableRow(cellsOf(item));
    room -= row.length + 1;
    if (room < 0) return `${lines.join('\n')}\n\n… and ${count(items.length - index, 'more row')}.`;
    lines.push(row);
  }
  return lines.join('\n');
}

/** A section that is folded away. `summary` must be the product's own words. */
export function folded(summary: string, markdown: string): string {
  return `<details>\n<summary>${summary}</summary>\n\n${markdown}\n\n</details>`;
}

/** Joins blocks of Markdown, leaving out those that are absent. */
export function blocks(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

function line(text: string, limit: number): string {
  return clip(oneLine(clip(text, limit * 2)), limit).toWellFormed();
}

function unlink(text: string): string {
  return text.replace(LINKED, `$&${BREAK}`);
}

function escapeText(text: string): string {
  return unlink(text)
    .replace(/[&<>|`]/g, (mark) => ENTITIES[mark] ?? mark)
    .replace(MARKUP, '\\$&');
}

/** GitHub's parser gives up on very long runs of backticks, so no delimiter may need to be one. */
function shortenRuns(code: string): string {
  return code.replace(/`{16}(?=`)/g, `$&${BREAK}`);
}

function longestRun(code: string): number {
  return (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** A bar ends a cell even inside a code span, and parsers disagree about one that follows a backslash. */
function tableRow(cells: string[]): string {
  return `| ${cells.map((cell) => cell.replaceAll('\\|', `\\${BREAK}|`).replaceAll('|', '\\|')).join(' | ')} |`;
}
