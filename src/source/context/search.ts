import type { SourceFile, Sources } from '../repository.js';
import { type Declaration, declarationsOf, linesOf } from '../syntax/declarations.js';
import { extensionOf, isScript, languageOf } from '../syntax/languages.js';
import { isTestFile } from '../test-files.js';

const LIMITS = { matches: 200, filesSearched: 20 };
/** Too common to search for. */
const COMMON_NAMES = new Set(['default', 'constructor', '__init__', 'initialize', 'main', 'init', 'new']);

export interface Place {
  path: string;
  line: number;
}

/** For languages whose imports are not followed: functions of these names anywhere in the repository. */
export async function searchDefinitions(sources: Sources, file: SourceFile, names: string[]): Promise<Place[]> {
  const paths = new Set((await mentions(sources, file, names)).map(({ path }) => path));
  const places: Place[] = [];
  for (const path of [...paths].slice(0, LIMITS.filesSearched)) {
    const declarations = await declarationsOf(path, (await sources.at(file.commit, path))?.text ?? '');
    const found = declarations.filter(({ kind, name }) => kind === 'function' && names.includes(name));
    places.push(...found.map(({ line }) => ({ path, line })));
  }
  return places;
}

/** Lines that seem to use a declaration of `file`, at most two in each file. */
export async function callPlaces(sources: Sources, file: SourceFile, subject: Declaration): Promise<Place[]> {
  const name = COMMON_NAMES.has(subject.name) ? (subject.parent?.name ?? '') : subject.name;
  if (!/^[\w$]{2,}$/.test(name)) return [];
  const matches = await mentions(sources, file, [name]);
  const paths = [...new Set(matches.map(({ path }) => path))].slice(0, LIMITS.filesSearched);
  const places: Place[] = [];
  for (const path of paths) {
    const text = (await sources.at(file.commit, path))?.text ?? '';
    const [lines, declarations] = [linesOf(text), await declarationsOf(path, text)];
    const namesakes = declarations.filter((declaration) => declaration.name === name);
    if (path !== file.path && !subject.parent && namesakes.some(isOwnVersion)) continue;
    const isUse = ({ line }: Place): boolean =>
      !namesakes.some((namesake) => namesake.line === line) && !isOnlyMention(lines[line - 1] ?? '', name);
    places.push(...matches.filter((match) => match.path === path && isUse(match)).slice(0, 2));
  }
  return places;
}

/** A file that declares the name for itself uses its own. */
function isOwnVersion({ kind, parent, signature }: Declaration): boolean {
  return kind === 'function' || (!parent && /=(?!.*\b(?:require|import)\()/.test(signature));
}

/** A comment, an import, or a name alone in a list. */
function isOnlyMention(line: string, name: string): boolean {
  const text = line.trim();
  return text === `${name},` || /^(?:\/[/*]|[*#] |(?:import|from|use|using) |export \{)|= require\(/.test(text);
}

/** Lines with any of the names in files of the same language: product code before tests, near before far. */
async function mentions(sources: Sources, file: SourceFile, names: string[]): Promise<Place[]> {
  if (names.length === 0) return [];
  const matches = await sources.repository.grep(file.commit, names, LIMITS.matches);
  const folders = file.path.split('/');
  const distance = ({ path }: Place): number => {
    const parting = path.split('/').findIndex((part, index) => part !== folders[index]);
    return parting < 0 ? 0 : (isTestFile(path) ? 2 * folders.length : folders.length) - parting;
  };
  return matches.filter(({ path }) => familyOf(path) === familyOf(file.path)).sort((a, b) => distance(a) - distance(b));
}

function familyOf(path: string): string {
  const language = languageOf(path);
  if (isScript(language) || ['vue', 'svelte'].includes(extensionOf(path))) return 'script';
  return language === 'c' ? 'cpp' : (language ?? '');
}
