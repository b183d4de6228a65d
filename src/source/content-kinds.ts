// What a file's text says about it.

const COMMENT = /^(?:\/\/|\/?\*|#(?!include|define|import|\[)|--|;|%|<!--|"""|'''|\(\*|\{-|' )/;
const BLOCK_OPENS = /^(?:\/\*|<!--|"""|''')/;
const BLOCK_CLOSES = /(?:\*\/|-->|"""|''')$/;
const PREAMBLE = /^(?:$|<\?|package |['"]use \w+['"])/;

const SAYS_GENERATED =
  /^\W*(?:@generated\b|<?auto-?generated>|(?:auto(?:matically)?[- ]?|code )?generated (?:by|automatically)\b|auto(?:matically)?[- ]?generated(?: (?:file|code|from|with|using)\b|\W*$))|\bthis (?:file|code) (?:is|was|has been) (?:auto(?:matically)?[- ]?)?generated\b/im;
const FORBIDS_EDITS = /\bdo(?: not|n't) (?:manually |hand-)?(?:edit|modify)\b/i;
const LONG_LINE = 1000;

/** Whether the comments at the top say that a tool wrote it. A generator that merely prints such words is not caught. */
export function hasGeneratedHeader(text: string): boolean {
  const top = text.slice(0, 3000);
  if (!/generated/i.test(top)) return false;
  const header = openingComments(top);
  return SAYS_GENERATED.test(header) || (/generated/i.test(header) && FORBIDS_EDITS.test(header));
}

function openingComments(text: string): string {
  const comments: string[] = [];
  let inBlock = false;
  for (const line of text.split(/[\r\n]/).map((raw) => raw.trim())) {
    if (!inBlock && PREAMBLE.test(line)) continue;
    if (!inBlock && !COMMENT.test(line)) break;
    comments.push(line);
    inBlock = inBlock ? !BLOCK_CLOSES.test(line) : BLOCK_OPENS.test(line) && !BLOCK_CLOSES.test(line.slice(2));
  }
  return comments.join('\n');
}

/** Nearly all of it is in very long lines. One long literal in an ordinary file is not enough. */
export function isMinified(text: string): boolean {
  const lineEnd = text.includes('\n') ? '\n' : '\r';
  let [lines, inLongLines] = [0, 0];
  for (let start = 0; start < text.length; lines++) {
    const found = text.indexOf(lineEnd, start);
    const end = found < 0 ? text.length : found;
    if (end - start > LONG_LINE) inLongLines += end - start;
    start = end + 1;
  }
  return inLongLines > text.length * 0.8 && text.length / lines > 300;
}

export function isLfsPointer(text: string): boolean {
  return text.length < 1024 && text.startsWith('version https://git-lfs.github.com/spec/');
}
