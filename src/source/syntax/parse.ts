import type { Node, Parser, Tree } from 'web-tree-sitter';
import { SECOND } from '../../basics/time.js';
import { parserFactory } from './grammars.js';
import { type Language, languageOf } from './languages.js';

const MAX_CHARACTERS = 2_000_000;
/** The parser reports progress every hundred steps. Counting those gives up at the same point on every machine. */
const SPARE_REPORTS = 2000;
const CHARACTERS_PER_REPORT = 20;
/** For the rare text whose single steps are slow. */
const TIME_LIMIT = 5 * SECOND;
/** Either end of the `extern "C"` block of a C header. The grammars cannot follow a brace that an `#ifdef` holds. */
const LINKAGE =
  /^#if(?:def| defined)[ (]{1,2}__cplusplus\)?\n(?:extern "C"\s\{|\};?(?: {0,8}\/[/*] ?extern "C"(?: \*\/)?)?)\n#endif\b/gm;

/**
 * Parses the text and lends its tree to `use`, which must neither await nor return a node. Nothing when the language
 * has no grammar or the parse was given up. A tree with syntax errors is still lent: see `root.hasError`.
 */
export async function withTree<T>(
  path: string,
  text: string,
  use: (root: Node, language: Language) => T,
): Promise<T | undefined> {
  const language = languageOf(path);
  if (!language || text.length > MAX_CHARACTERS) return undefined;
  const parser = (await parserFactory(language))();
  const tree = parseWithinBounds(parser, language === 'c' || language === 'cpp' ? withoutLinkage(text) : text);
  try {
    return tree ? use(tree.rootNode, language) : undefined;
  } finally {
    tree?.delete();
    parser.delete();
  }
}

/** Blanks keep every offset, and whoever compares trees also compares the text between their nodes. */
function withoutLinkage(text: string): string {
  return text.replace(LINKAGE, (guard) => guard.replace(/[^\n]/g, ' '));
}

function parseWithinBounds(parser: Parser, text: string): Tree | null {
  const deadline = performance.now() + TIME_LIMIT;
  let reportsLeft = SPARE_REPORTS + text.length / CHARACTERS_PER_REPORT;
  return parser.parse(text, null, { progressCallback: () => --reportsLeft < 0 || performance.now() > deadline });
}
