import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Language as Grammar, Parser } from 'web-tree-sitter';
import type { Language } from './languages.js';

/** The package has no grammar for C, and the one for C++ reads it as well. */
const GRAMMAR_NAMES: Partial<Record<Language, string>> = { c: 'cpp', csharp: 'c-sharp' };

const grammars = new Map<string, Promise<Grammar>>();
let runtime: Promise<typeof import('web-tree-sitter')> | undefined;
let lastLoad: Promise<unknown> = Promise.resolve();

/** Makes parsers, which the caller must delete. The runtime and the grammar are loaded on first use. */
export async function parserFactory(language: Language): Promise<() => Parser> {
  runtime ??= startRuntime();
  const treeSitter = await runtime;
  const name = GRAMMAR_NAMES[language] ?? language;
  let loading = grammars.get(name);
  if (!loading) {
    const file = locate('@vscode/tree-sitter-wasm/wasm', `tree-sitter-${name}.wasm`);
    // Grammars are linked into one WebAssembly instance, so they are loaded one at a time.
    loading = lastLoad.then(async () => treeSitter.Language.load(await readFile(file)));
    lastLoad = loading.catch(() => undefined);
    grammars.set(name, loading);
  }
  const grammar = await loading;
  return () => new treeSitter.Parser().setLanguage(grammar);
}

async function startRuntime(): Promise<typeof import('web-tree-sitter')> {
  const treeSitter = await import('web-tree-sitter');
  await treeSitter.Parser.init({ locateFile: () => locate('web-tree-sitter', 'web-tree-sitter.wasm') });
  return treeSitter;
}

/** The build puts the files in a folder beside the bundles; unbundled code finds them in their packages. */
function locate(packageFolder: string, file: string): string {
  const bundled = fileURLToPath(new URL(`../grammars/${file}`, import.meta.url));
  return existsSync(bundled) ? bundled : createRequire(import.meta.url).resolve(`${packageFolder}/${file}`);
}
