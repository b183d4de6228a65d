import { oneLine } from '../../basics/plain-text.js';
import type { SourceFile, Sources } from '../repository.js';
import { isScript, languageOf } from '../syntax/languages.js';
import { fitting, headedBlock, namesUsed } from './blocks.js';
import type { Definition, Member } from './modules/definition.js';
import { goImports } from './modules/go.js';
import { pythonImports } from './modules/python.js';
import { scriptImports } from './modules/script.js';
import { codeIn } from './rows.js';

/** In characters, for the whole block and for the members of one class. */
const CAPS = { block: 2000, members: 600 };
const CONSTRUCTORS = ['constructor', '__init__'];

/** Signatures of what the file takes from the repository and uses in `shownText`, which is a view or plain code. */
export async function importedSignatures(sources: Sources, file: SourceFile, shownText: string): Promise<string> {
  const code = codeIn(shownText);
  const definitions = await importedDefinitions(sources, file, code);
  const entries = definitions.map((definition) => ({
    path: oneLine(definition.path),
    text: describe(definition, code),
  }));
  const byPath = new Map<string, string[]>();
  for (const { path, text } of fitting(entries, CAPS.block, (entry) => `${entry.path}:\n${entry.text}`)) {
    byPath.set(path, [...(byPath.get(path) ?? [`${path}:`]), text]);
  }
  return headedBlock('Signatures from other files:', [...byPath.values()].flat());
}

/** What `code`, a piece of the file, uses from other files, each once and in order of first use. */
export async function importedDefinitions(sources: Sources, file: SourceFile, code: string): Promise<Definition[]> {
  const language = languageOf(file.path);
  const read = isScript(language)
    ? scriptImports
    : language === 'python'
      ? pythonImports
      : language === 'go' && goImports;
  const found = read ? await read({ sources, commit: file.commit }, file.path, file.text, code) : [];
  const foreign = found.filter(({ path }) => path !== file.path);
  return [...new Map(foreign.map((definition) => [`${definition.line} ${definition.path}`, definition])).values()];
}

/** A class's constructor, and its members that the code names. */
export function membersIn({ members }: Definition, code: string): Member[] {
  if (members.length === 0) return [];
  const wanted = new Set([...CONSTRUCTORS, ...namesUsed(code, new Set(members.map(({ name }) => name)))]);
  return members.filter(({ name }) => wanted.has(name));
}

function describe(definition: Definition, code: string): string {
  const members = membersIn(definition, code).map(({ signature }) => `  ${signature}`);
  return [` ${definition.signature}`, ...fitting(members, CAPS.members, (member) => member)].join('\n');
}
