import { count } from '../../basics/plain-text.js';
import type { Declaration } from '../syntax/declarations.js';
import { fitting, headedBlock } from './blocks.js';

/** Characters for the signatures of what the shown code names, for those of its neighbours, and for bare names. */
const CAPS = { used: 2000, neighbours: 600, names: 1200 };

/** Signatures of the declarations that the shown code names. */
export function usedOutline(hidden: Declaration[], words: Set<string>): string {
  return headedBlock('Declared in the lines left out:', entriesOf(usedAmong(hidden, words)));
}

/** Those, then the signatures of the nearest others, then as many names as fit. */
export function fullOutline(hidden: Declaration[], words: Set<string>, near: number): string {
  const used = new Set(usedAmong(hidden, words));
  const others = hidden
    .filter((declaration) => !used.has(declaration) && declaration.kind !== 'value')
    .sort((a, b) => Math.abs(a.line - near) - Math.abs(b.line - near));
  const neighbours = new Set(fitting(others, CAPS.neighbours, entryOf));
  const unnamed = others.filter((declaration) => !neighbours.has(declaration));
  const rest = [...new Map(unnamed.map((declaration) => [declaration.name, declaration])).values()];
  const names = inOrder(fitting(rest, CAPS.names, ({ name }) => name)).map(({ name }) => name);
  const more = rest.length > names.length ? ` and ${count(rest.length - names.length, 'other')}` : '';
  const tail = names.length > 0 ? [`Also: ${names.join(' ')}${more}`] : [];
  return headedBlock('Outline of the lines left out:', [...entriesOf([...used, ...neighbours]), ...tail]);
}

/** The declarations that are not shown and that other code could name. */
export function hiddenAmong(declarations: Declaration[], shown: Set<number>): Declaration[] {
  return declarations.filter(
    ({ kind, name, line, parent }) =>
      kind !== 'block' && name !== '' && parent?.kind !== 'function' && !shown.has(line),
  );
}

function usedAmong(hidden: Declaration[], words: Set<string>): Declaration[] {
  const used = hidden.filter(({ name }) => words.has(name));
  return fitting(used, CAPS.used, entryOf);
}

function entriesOf(declarations: Declaration[]): string[] {
  return inOrder(declarations).map(entryOf);
}

function entryOf({ line, signature }: Declaration): string {
  return `${line}: ${signature}`;
}

function inOrder(declarations: Declaration[]): Declaration[] {
  return declarations.toSorted((a, b) => a.line - b.line);
}
