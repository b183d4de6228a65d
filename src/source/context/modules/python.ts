import { posix } from 'node:path';
import { wordsOf } from '../blocks.js';
import { foldersAbove, oncePerCommit } from '../lookup.js';
import { bindingsFor, boundDefinitions, type ModuleSystem } from './bindings.js';
import { type Binding, type Definition, firstFile, type Snapshot, skimmer } from './definition.js';
import { lineAt, membersBelow, signatureAt } from './skim.js';

const IMPORT = /^[ \t]*(?:from +([\w.]+) +)?import\b *(?:\(([^()]*)\)|((?:[^\n\\]|\\\n)*))/gm;
const DECLARATION = /^(?:(?:(?:async )?def|class|type) +(\w+)|(\w+) *(?::|=(?!=)))/gm;
/** A method, or a field with a type. */
const MEMBER = /^(?:(?:async )?def +|(?=\w+: *[\w"']+(?:[[.]| [=|]|$)))(\w+)/;
const SOURCE_FOLDERS = ['', 'src', 'lib'];
const MAX_WILDCARDS = 4;

const read = skimmer((text) => ({
  text,
  bindings: bindingsOf(text),
  declared: new Map(Array.from(text.matchAll(DECLARATION), (match) => [match[1] ?? match[2], match.index])),
}));

const PYTHON_MODULES: ModuleSystem = {
  resolve: ({ sources, commit }, importer, from) => moduleFile(sources, commit, `${posix.dirname(importer)}\0${from}`),
  submodule: (from, name) => (from.endsWith('.') ? from + name : `${from}.${name}`),
  async lookUp(at, path, name) {
    const module = await read(at, path);
    const offset = module?.declared.get(name);
    const own = module && offset !== undefined ? [definitionAt(module.text, offset, path, name)] : [];
    return { own, bindings: bindingsFor(module?.bindings ?? [], name) };
  },
};

/** What `code`, a piece of a Python file, uses from other files. */
export async function pythonImports(at: Snapshot, path: string, text: string, code: string): Promise<Definition[]> {
  const all = bindingsOf(text);
  if (all.length === 0) return [];
  const body = code.replace(IMPORT, '');
  const wildcards = all.filter(({ local }) => local === '*').slice(0, MAX_WILDCARDS);
  const offered = await Promise.all(wildcards.map(({ from }) => namesIn(at, path, from, body)));
  return boundDefinitions(PYTHON_MODULES, at, path, { bindings: [...all, ...offered.flat()], code: body });
}

/** What `from module import *` binds of the names in `code`. */
async function namesIn(at: Snapshot, importer: string, from: string, code: string): Promise<Binding[]> {
  const path = await PYTHON_MODULES.resolve(at, importer, from);
  const module = path === undefined ? undefined : await read(at, path);
  return [...wordsOf(code)]
    .filter((name) => module?.declared.has(name))
    .map((name) => ({ local: name, imported: name, from }));
}

function bindingsOf(text: string): Binding[] {
  return [...text.matchAll(IMPORT)].flatMap(([, from, bracketed, plain]) =>
    (bracketed ?? plain ?? '')
      .replace(/#.*|\\/g, '')
      .split(',')
      .flatMap((item) => {
        const [, name, local = name] = /^([\w.]+|\*)(?:\s+as\s+(\w+))?/.exec(item.trim()) ?? [];
        if (!name || !local) return [];
        return from ? { local, imported: name, from } : { local, imported: '*', from: name };
      }),
  );
}

const moduleFile = oncePerCommit(async (sources, commit, key): Promise<string | undefined> => {
  const [folder = '', from = ''] = key.split('\0');
  const dots = from.length - from.replace(/^\.+/, '').length;
  const roots = dots > 0 ? [posix.join(folder, '../'.repeat(dots - 1))] : await rootsFor(sources, commit, folder);
  const stems = roots.map((root) => posix.join(root, from.slice(dots).replaceAll('.', '/')));
  const paths = stems.flatMap((stem) => [posix.join(stem, '__init__.py'), `${stem}.py`, `${stem}.pyi`]);
  return firstFile({ sources, commit }, paths);
});

/** Where an absolute import may start: any folder above that is not itself a package, or its `src` or `lib`. */
const rootsFor = oncePerCommit(async (sources, commit, folder): Promise<string[]> => {
  const roots: string[] = [];
  for (const above of foldersAbove(posix.join(folder, 'file'))) {
    const isPackage = above !== '' && (await firstFile({ sources, commit }, [`${above}/__init__.py`]));
    if (!isPackage) roots.push(...SOURCE_FOLDERS.map((inner) => posix.join(above, inner)));
  }
  return roots;
});

function definitionAt(text: string, offset: number, path: string, name: string): Definition {
  const members = text.startsWith('class ', offset)
    ? membersBelow(text, offset, MEMBER, (at) => signatureOf(text, at))
    : [];
  return { path, name, line: lineAt(text, offset), signature: signatureOf(text, offset), members };
}

function signatureOf(text: string, offset: number): string {
  const hasBody = /^(?:async|def|class) /.test(text.slice(offset, offset + 6));
  return signatureAt(text, offset, 'hash', (piece) => piece === '\n' || (hasBody && piece === ':'));
}
