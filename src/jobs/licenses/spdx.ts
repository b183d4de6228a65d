import parse from 'spdx-expression-parse';
import deprecatedIds from 'spdx-license-ids/deprecated.json' with { type: 'json' };
import currentIds from 'spdx-license-ids/index.json' with { type: 'json' };

export type Expression = parse.Info;

export const LICENSE_IDS: readonly string[] = currentIds;

/** The parser recurses, and no real expression comes near this. */
const MAX_LENGTH = 1000;
/** Deprecated ids that had an exception built in. */
const REPLACED = new Map([
  ['GPL-2.0-with-autoconf-exception', 'GPL-2.0-only WITH Autoconf-exception-2.0'],
  ['GPL-2.0-with-bison-exception', 'GPL-2.0-only WITH Bison-exception-2.2'],
  ['GPL-2.0-with-classpath-exception', 'GPL-2.0-only WITH Classpath-exception-2.0'],
  ['GPL-2.0-with-font-exception', 'GPL-2.0-only WITH Font-exception-2.0'],
  ['GPL-2.0-with-GCC-exception', 'GPL-2.0-only WITH GCC-exception-2.0'],
  ['GPL-3.0-with-autoconf-exception', 'GPL-3.0-only WITH Autoconf-exception-3.0'],
  ['GPL-3.0-with-GCC-exception', 'GPL-3.0-only WITH GCC-exception-3.1'],
]);
const ALL_IDS = [...deprecatedIds, ...currentIds];
const BY_LOWER_CASE = new Map(ALL_IDS.map((id) => [id.toLowerCase(), REPLACED.get(id) ?? id]));
const BY_SPELLING = new Map(ALL_IDS.map((id) => [spellingOf(id), id]));

/** An SPDX expression in any letter case, or nothing when the text is not one. */
export function parseExpression(text: string): Expression | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  // Cargo and early npm packages wrote `MIT/Apache-2.0`.
  const spaced = text.replaceAll('/', ' OR ').replace(/\s+/g, ' ');
  try {
    return parse(spaced.replace(/[\w.-]+/g, (word) => BY_LOWER_CASE.get(word.toLowerCase()) ?? word));
  } catch {
    return undefined;
  }
}

/** An expression, or a name that spells out one id, such as `The Apache License, Version 2.0`. */
export function readLicense(text: string): Expression | undefined {
  const id = text.length <= MAX_LENGTH ? BY_SPELLING.get(spellingOf(text)) : undefined;
  return parseExpression(text) ?? (id === undefined ? undefined : parseExpression(id));
}

function spellingOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/\b(?:the|gnu|software|licen[cs]e|version)\b|v(?=\d)|\.0\b/g, '')
    .replace(/[\s,-]/g, '');
}

export function termOf({ license, plus, exception }: parse.LicenseInfo): string {
  return `${license}${plus ? '+' : ''}${exception ? ` WITH ${exception}` : ''}`;
}
