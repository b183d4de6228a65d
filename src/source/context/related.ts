import { clip, oneLine } from '../../basics/plain-text.js';
import type { SourceFile, Sources } from '../repository.js';
import { type Declaration, declarationsOf, enclosing, holdersOf, linesOf, type Span } from '../syntax/declarations.js';
import { isScript, languageOf } from '../syntax/languages.js';
import { fitting, headedBlock, wordsOf } from './blocks.js';
import { importedDefinitions, membersIn } from './imports.js';
import { leftOut, numbered } from './rows.js';
import { callPlaces, type Place, searchDefinitions } from './search.js';
import { viewAround } from './views.js';

/** In characters. */
const CAPS = { definitions: 6000, callers: 4000, excerpt: 2000, line: 300 };
const LIMITS = { definitions: 12, callers: 6, linesAroundCall: 8 };

interface Excerpt extends Span {
  file: SourceFile;
}

/** For the second round: the definitions that the code around a line uses, and its callers, beyond `viewAround`. */
export async function relatedCode(sources: Sources, file: SourceFile, line: number): Promise<string> {
  const lines = linesOf(file.text);
  const { start, end } = await enclosing(file.path, file.text, line);
  const code = [lines[line - 1] ?? '', ...lines.slice(start - 1, end)].join('\n');
  const shown = new Set((await viewAround(file, line)).match(/^\d+(?=\|)/gm)?.map(Number));
  const isNew = (place: Place): boolean => place.path !== file.path || !shown.has(place.line);

  const declarations = await declarationsOf(file.path, file.text);
  const used = (await definitionPlaces(sources, file, declarations, code)).filter(isNew);
  const definitions = await excerptsAt(sources, file, used.slice(0, LIMITS.definitions), definitionSpan);
  const subject = holdersOf(declarations, line).find(({ kind }) => kind === 'function' || kind === 'value');
  const calls = subject ? (await callPlaces(sources, file, subject)).filter(isNew) : [];
  const callers = await excerptsAt(sources, file, calls.slice(0, LIMITS.callers), callSpan);
  return [
    headedBlock('Definitions that this code uses:', rendered(definitions, CAPS.definitions)),
    headedBlock('Likely callers, found by name (there may be others):', rendered(callers, CAPS.callers)),
  ]
    .filter((block) => block !== '')
    .join('\n\n');
}

/** In the order in which `code` names them. */
async function definitionPlaces(
  sources: Sources,
  file: SourceFile,
  declarations: Declaration[],
  code: string,
): Promise<Place[]> {
  const order = new Map([...wordsOf(code)].map((word, index) => [word, index]));
  const own = declarations
    .filter(({ kind, name, parent }) => kind !== 'block' && order.has(name) && parent?.kind !== 'function')
    .map(({ name, line }) => ({ name, line, path: file.path }));
  const imported = (await importedDefinitions(sources, file, code)).flatMap((definition) => {
    const members = membersIn(definition, code).map((member) => ({ ...member, path: definition.path }));
    return members.length > 0 ? members : [definition];
  });
  const rank = ({ name }: { name: string }): number => order.get(name) ?? order.size;
  const known = [...own, ...imported].sort((a, b) => rank(a) - rank(b));
  const language = languageOf(file.path);
  if (!language || isScript(language) || language === 'python' || language === 'go') return known;
  const called = [...new Set(code.match(/\b[A-Za-z_]\w{3,80}(?=\()/g))].filter(
    (name) => !own.some((place) => place.name === name),
  );
  return [...known, ...(await searchDefinitions(sources, file, called.slice(0, LIMITS.definitions)))];
}

function definitionSpan(holders: Declaration[], line: number): Span {
  return holders.find((holder) => holder.line === line) ?? { start: line, end: line + LIMITS.linesAroundCall };
}

function callSpan(holders: Declaration[], line: number): Span {
  const holder = holders.findLast(({ kind }) => kind === 'function' || kind === 'block');
  if (holder && holder.size <= CAPS.excerpt / 2) return { start: holder.line, end: holder.end };
  const [start, end] = [line - LIMITS.linesAroundCall, line + LIMITS.linesAroundCall];
  return { start: Math.max(start, holder?.line ?? 1), end: Math.min(end, holder?.end ?? end) };
}

async function excerptsAt(
  sources: Sources,
  { commit }: SourceFile,
  places: Place[],
  spanOf: typeof callSpan,
): Promise<Excerpt[]> {
  const excerpts: Excerpt[] = [];
  for (const { path, line } of places) {
    const isShown = excerpts.some(({ file, start, end }) => file.path === path && start <= line && line <= end);
    const file = isShown ? undefined : await sources.at(commit, path);
    if (!file) continue;
    const { start, end } = spanOf(holdersOf(await declarationsOf(path, file.text), line), line);
    excerpts.push({ file, start, end });
  }
  return excerpts;
}

function rendered(excerpts: Excerpt[], cap: number): string[] {
  const texts = excerpts.map(({ file, start, end }) => {
    const lines = linesOf(file.text).slice(start - 1, end);
    const rows = lines.map((text, index) => numbered(start + index, clip(text, CAPS.line)));
    let room = CAPS.excerpt;
    const cut = rows.findIndex((row) => {
      room -= row.length + 1;
      return room < 0;
    });
    const kept = cut < 0 ? rows : [...rows.slice(0, cut), leftOut(start + cut, start + rows.length - 1)];
    return [`In ${oneLine(file.path)}:`, ...kept].join('\n');
  });
  return fitting(texts, cap, (text) => text);
}
