import { posix } from 'node:path';
import { wordsOf } from '../blocks.js';
import { foldersAbove, oncePerCommit } from '../lookup.js';
import { type Definition, membersUsed, type Snapshot, skimmer } from './definition.js';
import { lineAt, signatureAt } from './skim.js';

interface GoFile {
  text: string;
  packageName?: string;
  /** Offsets by name. A method's name has a dot before it. */
  declared: Map<string, number[]>;
}

const IMPORTS = /^import (?:\(([^()]*)\)|(.*))/gm;
const IMPORT_SPEC = /^[ \t]*(?:([\w.]+) +)?"([^"\n]+)"/gm;
const DECLARATION =
  /^(?:func (\([^()\n]*\) )?|(?:type|const|var) )(\w+)|^(?:type|const|var) \(\n((?:\t.*\n|\n){1,2000})/gm;
const MAX_PACKAGE_FILES = 100;
const MAX_PACKAGES = 20;
const MAX_NAMES = 80;
/** A method's receiver is not known, so a name that more types than this have is left out. */
const MAX_NAMESAKES = 2;

const read = skimmer(skimGo);

/** What `code`, a piece of a Go file, uses from its own package and from the others of its module. */
export async function goImports(at: Snapshot, path: string, text: string, code: string): Promise<Definition[]> {
  const [folder = ''] = foldersAbove(path);
  const own = skimGo(text);
  const methods = [...new Set(code.match(/\.\w+(?=\()/g))].filter((name) => !own.declared.has(name));
  const bare = [...wordsOf(code.replace(/\/\/.*|"[^"\n]*"|\.\w+/g, ' '))].filter((name) => !own.declared.has(name));
  const siblings = (await packageIn(at, folder, path)).filter(([, file]) => file.packageName === own.packageName);
  const found = definitionsIn(siblings, [...bare, ...methods]);

  for (const { alias, folder: imported } of (await localImports(at, folder, text)).slice(0, MAX_PACKAGES)) {
    if (alias && alias !== '.' && !code.includes(`${alias}.`)) continue;
    const files = await packageIn(at, imported);
    const name = alias ?? files[0]?.[1].packageName ?? '';
    const names = name === '.' ? bare : membersUsed(code, name);
    if (names.length > 0)
      found.push(...definitionsIn(files, [...names, ...methods.filter((method) => /^\.[A-Z]/.test(method))]));
  }
  return found;
}

function skimGo(text: string): GoFile {
  const declared = new Map<string, number[]>();
  function add(name: string, offset: number): void {
    declared.set(name, [...(declared.get(name) ?? []), offset].slice(0, MAX_NAMESAKES + 1));
  }
  for (const { 0: whole, 1: receiver, 2: name, 3: group = '', index } of text.matchAll(DECLARATION)) {
    if (name) add(receiver ? `.${name}` : name, index);
    const groupAt = index + whole.length - group.length;
    for (const entry of group.matchAll(/^\t(\w+)/gm)) add(entry[1] ?? '', groupAt + entry.index + 1);
  }
  return { text, packageName: /^package (\w+)/m.exec(text)?.[1], declared };
}

/** A test sees the other tests of its package; no other file does. */
async function packageIn(at: Snapshot, folder: string, importer = ''): Promise<[string, GoFile][]> {
  const isSeen = (path: string): boolean => importer.endsWith('_test.go') || !path.endsWith('_test.go');
  const entries = await at.sources.repository.folder(at.commit, folder);
  const paths = entries
    .map(({ path }) => path)
    .filter((path) => path.endsWith('.go') && path !== importer && isSeen(path));
  const files = await Promise.all(paths.slice(0, MAX_PACKAGE_FILES).map((path) => read(at, path)));
  return files.flatMap((file, index) => (file ? [[paths[index] ?? '', file]] : []));
}

function definitionsIn(files: [string, GoFile][], names: string[]): Definition[] {
  const places = names.flatMap((name) => {
    const namesakes = files.flatMap(([path, { text, declared }]) =>
      (declared.get(name) ?? []).map((offset) => ({ path, text, offset, name })),
    );
    return namesakes.length > MAX_NAMESAKES && name.startsWith('.') ? [] : namesakes.slice(0, MAX_NAMESAKES);
  });
  return places.slice(0, MAX_NAMES).map(({ path, text, offset, name }) => {
    const isFunction = text.startsWith('func ', offset);
    const signature = signatureAt(text, offset, 'slash', (piece, before) => {
      return piece === '\n' || (isFunction && piece === '{' && !/(?:interface|struct) ?$/.test(before));
    });
    return { path, name: name.replace('.', ''), line: lineAt(text, offset), signature, members: [] };
  });
}

async function localImports(at: Snapshot, folder: string, text: string): Promise<{ alias?: string; folder: string }[]> {
  const modules = await modulesAbove(at.sources, at.commit, folder);
  const specs = [...text.matchAll(IMPORTS)].flatMap(([, group, single]) => [
    ...(group ?? single ?? '').matchAll(IMPORT_SPEC),
  ]);
  return specs.flatMap(([, alias, target = '']) => {
    const module = modules.find(({ name }) => `${target}/`.startsWith(`${name}/`));
    const inside = module && posix.join(module.folder, `.${target.slice(module.name.length)}`);
    return inside === undefined || inside.startsWith('..') ? [] : { alias, folder: inside === '.' ? '' : inside };
  });
}

/** The modules of the `go.mod` files above a folder, and those that they replace with folders, nearest first. */
const modulesAbove = oncePerCommit(async (sources, commit, folder): Promise<{ name: string; folder: string }[]> => {
  const text = (await sources.at(commit, posix.join(folder, 'go.mod')))?.text ?? '';
  const replaced = [...text.matchAll(/^(?:replace |\t)(\S+)(?: \S+)? => (\.\S*)/gm)];
  const name = /^module +"?([^\s"]+)/m.exec(text)?.[1];
  const [parent] = foldersAbove(folder);
  return [
    ...replaced.map(([, other = '', target = '']) => ({ name: other, folder: posix.join(folder, target) })),
    ...(name ? [{ name, folder }] : []),
    ...(parent === undefined ? [] : await modulesAbove(sources, commit, parent)),
  ];
});
