import { bindingsFor, boundDefinitions, type ModuleSystem } from './bindings.js';
import { type Definition, type Snapshot, skimmer } from './definition.js';
import { resolveScript } from './script-paths.js';
import { scriptBindings, scriptDefinitions, skimScript, withoutScriptImports } from './script-skim.js';

const read = skimmer(skimScript);

const SCRIPT_MODULES: ModuleSystem = {
  resolve: resolveScript,
  async lookUp(at, path, exportedName) {
    const module = await read(at, path);
    if (!module) return { own: [], bindings: [] };
    const name = module.aliases.get(exportedName) ?? exportedName;
    const bindings = bindingsFor(module.bindings, name);
    // `const helper = require(…)` looks like a declaration, but only passes the name on.
    const isImported = module.bindings.some(({ local }) => local === name);
    return { own: isImported ? [] : scriptDefinitions(module, path, name), bindings };
  },
};

/** What `code`, a piece of a JavaScript or TypeScript file, uses from other files. */
export async function scriptImports(at: Snapshot, path: string, text: string, code: string): Promise<Definition[]> {
  const bindings = scriptBindings(text);
  if (bindings.length === 0) return [];
  return boundDefinitions(SCRIPT_MODULES, at, path, { bindings, code: withoutScriptImports(code) });
}
