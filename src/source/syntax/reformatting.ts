import { extensionOf, type Language, languageOf } from './languages.js';
import { meaningOf } from './meaning.js';
import { withTree } from './parse.js';

/** All that a formatter adds or takes away. */
const LAYOUT = /[\s'",;()\\]+/g;
/** Signs of text that runs over several lines: long strings, here-documents, continued lines, YAML's block scalars. */
const LONG_TEXT = /"""|'''|<<|\[=*\[|\$\w*\$|\\[ \t]*$|[:-][ \t][|>][-+\d]*[ \t]*(?:#|$)/;
/** Formats with no grammar here in which indentation means nothing. */
const FREE_FORM = new Set(
  'kt kts swift dart groovy gradle css scss less sql tf hcl json proto lua sh bash zig'.split(' '),
);
/** These have long strings with no mark that `LONG_TEXT` would notice. */
const NEEDS_TREE: (Language | undefined)[] = ['ruby', 'php'];

/** In these, even a blank line or a space at a line's end can mean something. */
const EXACT = /(?:^|\/)(?:gnu)?makefile[^/]*$|\.(?:mk|mak|mdx?|rst|[ct]sv|properties|diff|patch)$/i;

/** Whether the two versions certainly behave alike and differ only in layout. In any doubt, they do not. */
export async function isReformatting(path: string, before: string, after: string): Promise<boolean> {
  const [old, current] = [before.replaceAll('\r\n', '\n'), after.replaceAll('\r\n', '\n')];
  if (old === current) return true;
  if (old.replace(LAYOUT, '') !== current.replace(LAYOUT, '')) return false;

  const oldMeaning = await withTree(path, old, (root, language) => meaningOf(root, language, old));
  const meaning = await withTree(path, current, (root, language) => meaningOf(root, language, current));
  if (oldMeaning !== undefined || meaning !== undefined) return oldMeaning === meaning;
  return plainMeaning(path, old) === plainMeaning(path, current);
}

/** Without a tree, only the space around lines can be set aside, and only when no string can span them. */
function plainMeaning(path: string, text: string): string {
  const language = languageOf(path);
  const lines = text.split('\n');
  const isExact = NEEDS_TREE.includes(language) || EXACT.test(path) || lines.some(mayContinue);
  if (isExact) return text.endsWith('\n') ? text : `${text}\n`;
  const freeForm = language ? language !== 'python' : FREE_FORM.has(extensionOf(path));
  return lines
    .map((line) => (freeForm ? line.trim() : line.trimEnd()))
    .filter((line, index) => line !== '' || (index === 0 && text.trimStart().startsWith('#!')))
    .join('\n');
}

function mayContinue(line: string): boolean {
  const unescaped = line.replace(/\\./g, '');
  return LONG_TEXT.test(line) || ['"', "'", '`'].some((quote) => unescaped.split(quote).length % 2 === 0);
}
