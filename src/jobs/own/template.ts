import { columnIndex, matchingColumns } from '../../tables/columns.js';
import { type Cell, textOf } from '../../tables/table.js';

const BRACES = /\{([^{}\n]{1,200})\}/g;
/** What can only be meant as a column. Other braces, as in JSON or code, are text unless a column is called so. */
const NAME = /^[\p{L}_](?:[\p{L}\p{M}\p{N}_ .-]*[\p{L}\p{M}\p{N}_])?$/u;

/** A prompt, cut at its `{column}`s: `texts` has one more entry than `columns`. */
export interface Template {
  texts: string[];
  columns: number[];
}

/** The columns that a prompt needs. */
export function namesIn(prompt: string): string[] {
  return [...prompt.matchAll(BRACES)].flatMap((match) => (isName(match) ? (match[1] ?? []) : []));
}

/** Throws when the prompt names a column that is not there. `user` says whose prompt it is. */
export function compileTemplate(prompt: string, columns: string[], user: string): Template {
  const template: Template = { texts: [], columns: [] };
  let done = 0;
  for (const match of prompt.matchAll(BRACES)) {
    const [whole, name = ''] = match;
    if (!isName(match) && matchingColumns(columns, name).length === 0) continue;
    template.texts.push(prompt.slice(done, match.index));
    template.columns.push(columnIndex(columns, name, user));
    done = match.index + whole.length;
  }
  template.texts.push(prompt.slice(done));
  return template;
}

/** Where a text names one of the columns in braces, and whether it doubles them. */
export function mentionsIn(text: string, columns: string[]): { name: string; isDoubled: boolean }[] {
  return [...text.matchAll(BRACES)]
    .map((match) => ({ name: match[1] ?? '', isDoubled: isDoubled(match) }))
    .filter(({ name }) => matchingColumns(columns, name).length > 0);
}

function isDoubled({ 0: whole, index, input }: RegExpExecArray): boolean {
  return input[index - 1] === '{' && input[index + whole.length] === '}';
}

function isName(match: RegExpExecArray): boolean {
  return NAME.test(match[1] ?? '') && !isDoubled(match);
}

/** In one pass, so that braces in a cell stay as they are. */
export function fill({ texts, columns }: Template, row: Cell[]): string {
  return columns.reduce((text, column, at) => text + promptText(row[column]) + texts[at + 1], texts[0] ?? '');
}

/** A cell as a model sees it: the same however the file ends its lines or pads its cells. */
export function promptText(cell: Cell): string {
  const text = textOf(cell);
  return /[\r\n]/.test(text) ? text.replace(/\r\n?/g, '\n') : text.trim();
}
