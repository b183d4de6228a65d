// What an excerpt leans on elsewhere in its file, and a reader of the whole file would have seen.
import { type Declaration, holdersOf, type Span } from '../syntax/declarations.js';
import { fitting, wordsOf } from './blocks.js';
import { codeIn, type Row } from './rows.js';

/** In characters: for the imports, for the declarations together, and for each of them. */
const CAPS = { imports: 1500, declarations: 3000, declaration: 1000 };
const IMPORT = /^(?:import|from|(?:pub )?use|using|require(?:_relative|_once)?)\b|^(?:const|let|var) .*\brequire\(/;
/** Words of an import that are not the names that it binds. */
const NOT_NAMES = /(?:from |\()['"].*|\b(?:import|from|use|using|require|const|let|var|type|as|static|self)\b/g;
const SET_UP = /^(?:before(?:Each|All)?|set_?up)\b/i;

/** Lines beyond the rows: the imports and the short declarations that they name, and the set-up of their tests. */
export function supportingLines(rows: Row[], lines: string[], declarations: Declaration[]): number[] {
  if (declarations.length === 0) return [];
  const shown = new Set(rows.map(({ line }) => line));
  const textOf = ({ start, end }: Span): string => lines.slice(start - 1, end).join('\n');
  const words = wordsOf(codeIn(rows.map(({ text }) => text).join('\n')));
  const order = new Map([...words].map((word, index) => [word, index]));
  const holders = new Set([...shown].flatMap((line) => holdersOf(declarations, line)));

  const wanted = declarations
    .filter((declaration) => !holders.has(declaration) && declaration.size <= CAPS.declaration)
    .filter(({ parent }) => !parent || (holders.has(parent) && parent.kind !== 'function'))
    .filter(({ kind, name }) => SET_UP.test(name) || (kind !== 'block' && words.has(name)))
    .sort((a, b) => (order.get(a.name) ?? -1) - (order.get(b.name) ?? -1));
  const imports = importsIn(lines).filter((span) =>
    [...wordsOf(textOf(span).replace(NOT_NAMES, ''))].some((name) => words.has(name)),
  );
  return [...fitting(imports, CAPS.imports, textOf), ...fitting(wanted, CAPS.declarations, textOf)].flatMap(
    ({ start, end }) => Array.from({ length: end - start + 1 }, (_, step) => start + step),
  );
}

/** The import statements that begin in the first column. One that opens a bracket runs to where that closes. */
function importsIn(lines: string[]): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const [index, text] of lines.entries()) {
    if (open) {
      open.end = index + 1;
      if (/^\S|^[^/#]*[)}]/.test(text)) open = undefined;
    } else if (IMPORT.test(text)) {
      spans.push({ start: index + 1, end: index + 1 });
      if (/[({][^)}]*$/.test(text.slice(-200))) open = spans.at(-1);
    }
  }
  return spans;
}
