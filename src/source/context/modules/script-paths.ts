import { posix } from 'node:path';
import { isObject, parseJson } from '../../../basics/json.js';
import { foldersAbove, oncePerCommit } from '../lookup.js';
import { firstFile, type Snapshot } from './definition.js';

/** Patterns such as `@/*`, with the paths from the repository's root that they stand for. */
type Aliases = [pattern: string, targets: string[]][];

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.d.ts'];
const SOURCES_OF: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.d.ts'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};
const WORKSPACE_FOLDERS = ['packages', 'libs'];
const MAX_EXTENDED = 6;

const fileAt = oncePerCommit((sources, commit, stem) => firstFile({ sources, commit }, candidatesFor(stem)));

/** The file that an import names, when it is in the repository. */
export async function resolveScript(at: Snapshot, importer: string, specifier: string): Promise<string | undefined> {
  const [folder = ''] = foldersAbove(importer);
  if (/^\.\.?(?:\/|$)/.test(specifier)) return fileAt(at.sources, at.commit, posix.join(folder, specifier));
  if (specifier.startsWith('node:')) return undefined;
  const aliases = await aliasesIn(at.sources, at.commit, folder);
  for (const stem of aliases.flatMap(([pattern, targets]) => expand(pattern, targets, specifier))) {
    const file = await fileAt(at.sources, at.commit, stem);
    if (file) return file;
  }
  return workspaceFile(at.sources, at.commit, specifier);
}

function candidatesFor(stem: string): string[] {
  const extension = posix.extname(stem);
  const written = (SOURCES_OF[extension] ?? []).map((source) => stem.slice(0, -extension.length) + source);
  if (EXTENSIONS.includes(extension)) return [...written, stem];
  return [stem, posix.join(stem, 'index')].flatMap((base) => EXTENSIONS.map((ending) => base + ending));
}

function expand(pattern: string, targets: string[], specifier: string): string[] {
  const [prefix = '', suffix] = pattern.split('*');
  if (suffix === undefined) return pattern === specifier ? targets : [];
  if (!specifier.startsWith(prefix) || !specifier.endsWith(suffix)) return [];
  const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
  return targets.map((target) => posix.normalize(target.replace('*', () => middle)));
}

/** From the `tsconfig.json` or `jsconfig.json` of a folder and those above it, nearest and most specific first. */
const aliasesIn = oncePerCommit(async (sources, commit, folder): Promise<Aliases> => {
  const at = { sources, commit };
  const names = ['tsconfig.json', 'jsconfig.json'].map((name) => posix.join(folder, name));
  const config = await firstFile(at, names);
  const [parent] = foldersAbove(folder);
  const inherited = parent === undefined ? [] : await aliasesIn(sources, commit, parent);
  return config ? [...(await aliasesOf(at, config)), ...inherited] : inherited;
});

async function aliasesOf(at: Snapshot, config: string): Promise<Aliases> {
  const chain = [config];
  let base: string | undefined;
  let paths: { table: Record<string, unknown>; folder: string } | undefined;
  for (const path of chain) {
    const { compilerOptions, extends: parents, references } = await readJson(at, path);
    const options = isObject(compilerOptions) ? compilerOptions : {};
    const folder = posix.dirname(path);
    if (typeof options.baseUrl === 'string') base ??= posix.join(folder, options.baseUrl);
    if (isObject(options.paths)) paths ??= { table: options.paths, folder };
    const referenced = [references].flat().map((reference) => (isObject(reference) ? reference.path : undefined));
    const linked = textsIn([parents, referenced].flat()).filter((link) => link.startsWith('.'));
    const files = linked.map((link) => posix.join(folder, link.endsWith('.json') ? link : `${link}.json`));
    chain.push(...files.slice(0, MAX_EXTENDED - chain.length));
  }
  const root = base ?? paths?.folder ?? '';
  const aliases: Aliases = Object.entries(paths?.table ?? {})
    .sort(([a], [b]) => b.length - a.length)
    .map(([pattern, targets]) => [pattern, textsIn([targets].flat()).map((target) => posix.join(root, target))]);
  return base === undefined ? aliases : [...aliases, ['*', [posix.join(base, '*')]]];
}

/** A package of the same monorepo, where its folder has the package's name. */
const workspaceFile = oncePerCommit(async (sources, commit, specifier): Promise<string | undefined> => {
  const [, name, last = '', rest = ''] = /^((?:@[^/]+\/)?([^/]+))(.*)$/.exec(specifier) ?? [];
  for (const folder of WORKSPACE_FOLDERS.map((parent) => `${parent}/${last}`)) {
    if (!name || (await readJson({ sources, commit }, `${folder}/package.json`)).name !== name) continue;
    return firstFile({ sources, commit }, [`${folder}/src${rest}`, folder + rest].flatMap(candidatesFor));
  }
  return undefined;
});

/** Comments and last commas are allowed, as in a `tsconfig.json`. */
async function readJson(at: Snapshot, path: string): Promise<Record<string, unknown>> {
  const text = (await firstFile(at, [path])) && (await at.sources.at(at.commit, path))?.text;
  const plain = text
    ?.replace(/("(?:[^"\\\n]|\\.)*"?)|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/gs, '$1')
    .replace(/,\s*([}\]])/g, '$1');
  const value = parseJson(plain ?? '');
  return isObject(value) ? value : {};
}

function textsIn(values: unknown[]): string[] {
  return values.filter((value) => typeof value === 'string');
}
