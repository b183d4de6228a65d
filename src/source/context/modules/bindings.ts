import { namesUsed } from '../blocks.js';
import { type Binding, type Definition, MAX_HOPS, membersUsed, type Snapshot } from './definition.js';

/** What a name leads to: declarations, or a whole module that was imported under it. */
type Target = Definition[] | { module: string };

/** How one language's modules import and export. */
export interface ModuleSystem {
  /** The file that a binding of `importer` reads from. */
  resolve(at: Snapshot, importer: string, from: string): Promise<string | undefined>;
  /** What the module itself has under a name, or else the bindings through which it may pass that name on. */
  lookUp(at: Snapshot, path: string, name: string): Promise<{ own: Definition[]; bindings: Binding[] }>;
  /** A module that is imported as if it were a name in another. */
  submodule?(from: string, name: string): string;
}

/** Names looked up for one request; far more than its cap has room for. */
const MAX_NAMES = 80;

/** The definitions behind the bindings that `code` uses, in order of first use. */
export async function boundDefinitions(
  system: ModuleSystem,
  at: Snapshot,
  importer: string,
  { bindings, code }: { bindings: Binding[]; code: string },
): Promise<Definition[]> {
  const byFirstWord = new Map<string, Binding[]>();
  for (const binding of bindings) {
    const [word = ''] = binding.local.split('.');
    byFirstWord.set(word, [binding, ...(byFirstWord.get(word) ?? [])].slice(0, MAX_NAMES));
  }
  const used = namesUsed(code, new Set(byFirstWord.keys()))
    .flatMap((word) => byFirstWord.get(word) ?? [])
    .slice(0, MAX_NAMES);
  const found = used.map(async (binding) => {
    const target = await follow(system, at, importer, binding, new Set());
    if (Array.isArray(target)) return target;
    const members = membersUsed(code, binding.local).slice(0, MAX_NAMES);
    const targets = await Promise.all(
      [...members, 'default'].map((name) => exported(system, at, target.module, name, new Set())),
    );
    return targets.filter((member) => Array.isArray(member)).flat();
  });
  return (await Promise.all(found)).flat();
}

async function follow(
  system: ModuleSystem,
  at: Snapshot,
  importer: string,
  { from, imported }: Binding,
  seen: Set<string>,
): Promise<Target> {
  const module = await system.resolve(at, importer, from);
  if (imported === '*') return module ? { module } : [];
  const target = module ? await exported(system, at, module, imported, seen) : [];
  if (isFound(target)) return target;
  // `import lib from` a CommonJS module gives the module itself.
  if (module && imported === 'default') return { module };
  const inner = system.submodule && (await system.resolve(at, importer, system.submodule(from, imported)));
  return inner ? { module: inner } : [];
}

async function exported(
  system: ModuleSystem,
  at: Snapshot,
  path: string,
  name: string,
  seen: Set<string>,
): Promise<Target> {
  if (seen.has(`${path} ${name}`) || seen.size >= MAX_HOPS) return [];
  seen.add(`${path} ${name}`);
  const { own, bindings } = await system.lookUp(at, path, name);
  if (own.length > 0) return own;
  for (const binding of bindings) {
    const target = await follow(system, at, path, binding, seen);
    if (isFound(target)) return target;
  }
  return [];
}

function isFound(target: Target): boolean {
  return !Array.isArray(target) || target.length > 0;
}

/** The bindings that may supply a name: those that bear it, then those that take everything from a module. */
export function bindingsFor(bindings: Binding[], name: string): Binding[] {
  const wildcards = bindings
    .filter(({ local }) => local === '*')
    .map(({ from }) => ({ local: name, imported: name, from }));
  return [...bindings.filter(({ local }) => local === name), ...(name === 'default' ? [] : wildcards)];
}
