import type { Binding, Definition } from './definition.js';
import { lineAt, membersBelow, signatureAt } from './skim.js';

/** What a JavaScript or TypeScript module declares at its top level and passes on. */
export interface ScriptModule {
  text: string;
  /** Offsets by name. Overloads, and a type and a value of one name, make several. */
  declared: Map<string, number[]>;
  /** Local names by the name they are exported under. */
  aliases: Map<string, string>;
  /** Imports and re-exports. `export * from` has `*` for both names. */
  bindings: Binding[];
  /** The definitions that have been asked for, by name. */
  read: Map<string, Definition[]>;
}

const IMPORT =
  /\b(?:import|export)\s+(?:type\s+)?(?:([\w$]+)(?:,\s*|\s+))?(?:\{([^{}]*)\}\s*|(\*)(?:\s*as\s+([\w$]+))?\s*)?from\s*['"]([^'"\n]+)['"]/g;
const REQUIRE =
  /\b(?:const|let|var|import)\s+(?:\{([^{}]*)\}|([\w$]+))\s*=\s*(?:require|await import)\(['"]([^'"\n]+)['"]\)(?:\.([\w$]+))?/g;
/** A quick test for whether `REQUIRE` or `PASSED_ON` could match. */
const LOADS = /(?:require|import)\(/;
const DECLARATION =
  /^(?:export (default )?)?(?:declare )?(?:abstract |async )?(?:function\b[ *]{0,3}|(?:class|interface|type|(?:const )?enum|const|let|var|namespace) )([\w$]*)/gm;
const ASSIGNED = /^(?:export default|export =|module\.exports =|(?:module\.)?exports\.([\w$]+) =) (?:([\w$]+);?$)?/gm;
const EXPORT_LIST = /^(?:export (?:type )?|module\.exports = )\{([^{}]*)\}(?!\s*from)/gm;
const PASSED_ON = /^module\.exports = require\(['"]([^'"\n]+)['"]\)/gm;
const METHOD =
  /^(?:(?:public|protected|private|static|abstract|override|async|get|set) ){0,4}\*?(?!(?:if|for|while|switch|super)\b)([\w$]+)\??[(<]/;
const MAX_OVERLOADS = 4;

/** What a module imports, in order. */
export function scriptBindings(text: string): Binding[] {
  const bindings: Binding[] = [];
  for (const [, first, list, star, namespace, from = ''] of text.matchAll(IMPORT)) {
    if (first) bindings.push({ local: first, imported: 'default', from });
    if (star) bindings.push({ local: namespace ?? '*', imported: '*', from });
    for (const [imported, local] of pairsIn(list ?? '')) bindings.push({ local, imported, from });
  }
  if (!LOADS.test(text)) return bindings;
  for (const [, list, whole, from = '', member] of text.matchAll(REQUIRE)) {
    if (whole) bindings.push({ local: whole, imported: member ?? '*', from });
    for (const [imported, local] of pairsIn(list ?? '')) bindings.push({ local, imported, from });
  }
  for (const [, from = ''] of text.matchAll(PASSED_ON)) bindings.push({ local: '*', imported: '*', from });
  return bindings;
}

export function withoutScriptImports(code: string): string {
  const rest = code.replace(IMPORT, '');
  return LOADS.test(rest) ? rest.replace(REQUIRE, '') : rest;
}

export function skimScript(text: string): ScriptModule {
  const declared = new Map<string, number[]>();
  const aliases = new Map<string, string>();
  for (const { 1: isDefault, 2: name = '', index } of text.matchAll(DECLARATION)) {
    for (const key of isDefault ? [name, 'default'] : [name]) {
      declared.set(key, [...(declared.get(key) ?? []), index].slice(0, MAX_OVERLOADS));
    }
  }
  for (const { 1: name = 'default', 2: local, index } of text.matchAll(ASSIGNED)) {
    if (local) aliases.set(name, local);
    else if (!declared.has(name) && !text.startsWith('module.exports = require', index)) declared.set(name, [index]);
  }
  for (const [statement, list = ''] of text.matchAll(EXPORT_LIST)) {
    const isObject = statement.startsWith('module');
    if (isObject) declared.delete('default');
    for (const [left, right] of pairsIn(list)) aliases.set(isObject ? left : right, isObject ? right : left);
  }
  return { text, declared, aliases, bindings: scriptBindings(text), read: new Map() };
}

/** `a`, `a as b` and `a: b`, each as two names. */
function pairsIn(list: string): [string, string][] {
  const items = list.replace(/\/\/.*|\/\*[^*]*\*\//g, '').split(',');
  const pairs: [string, string][] = [];
  for (const item of items) {
    const [, left, right] = /^(?:type\s+)?([\w$]+)(?:(?:\s+as\s|\s*:)\s*([\w$]+))?/.exec(item.trim()) ?? [];
    if (left) pairs.push([left, right ?? left]);
  }
  return pairs;
}

export function scriptDefinitions(module: ScriptModule, path: string, name: string): Definition[] {
  const definitions = module.read.get(name) ?? readDefinitions(module, path, name);
  module.read.set(name, definitions);
  return definitions;
}

function readDefinitions({ text, declared }: ScriptModule, path: string, name: string): Definition[] {
  return (declared.get(name) ?? []).map((offset) => {
    const opening = /^[\w *.=]{0,80}/.exec(text.slice(offset, offset + 80))?.[0] ?? '';
    const isClass = /\bclass\b/.test(opening);
    const hasBody = isClass || /\b(?:function|namespace)\b/.test(opening);
    const signature = signatureAt(text, offset, 'slash', hasBody ? atBody : atStatementEnd).replace(/^export /, '');
    const members = isClass ? membersBelow(text, offset, METHOD, (at) => signatureAt(text, at, 'slash', atBody)) : [];
    return { path, name, line: lineAt(text, offset), signature, members };
  });
}

/** A brace that follows `:`, `<` or the like begins a type, not the body. */
function atBody(piece: string, before: string, after: string): boolean {
  const beginsType = (): boolean => /(?:[:<|&,=]|=>|\b(?:extends|is))$/.test(before.trimEnd().slice(-9));
  return piece === '{' ? !beginsType() : atStatementEnd(piece, before, after);
}

function atStatementEnd(piece: string, before: string, after: string): boolean {
  if (piece === '\n') return !/^[ \t>]/.test(after);
  if (piece === ';') return true;
  // An arrow function's body follows the arrow that comes after `=`; in a type, an arrow is part of the signature.
  const follows = piece !== '=>' && before.trimEnd().endsWith('=>');
  return (
    follows &&
    /^(?:export )?(?:default |(?:const|let|var|module|exports)\b)/.test(before) &&
    /(?: = |^export default )/.test(before)
  );
}
