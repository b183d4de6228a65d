import type { SourceFile } from '../source/repository.js';
import { type Declaration, declarationsOf } from '../source/syntax/declarations.js';
import { isScript, type Language, languageOf } from '../source/syntax/languages.js';

/** Declarations that only group others. */
const GROUPING = /^(?:(?:unsafe )?impl|(?:inline )?namespace)\b/;

type Rule = (declaration: Declaration, lines: string[]) => boolean;

const hasModifier: Rule = ({ signature, parent }) =>
  /\b(?:public|protected)\b/.test(signature) ||
  (/\binterface\b/.test(parent?.signature ?? '') && !/\bprivate\b/.test(signature));
const isNotStatic: Rule = ({ signature, parent, kind, name }) =>
  name !== 'main' &&
  (kind !== 'value' || signature.includes('(')) &&
  (parent !== undefined || !/\bstatic\b/.test(signature));

const RULES: Partial<Record<Language, Rule>> = {
  python: ({ name, kind }) => kind !== 'value' && !name.startsWith('_'),
  go: ({ name, signature }) => /^\p{Lu}/u.test(name) && !/^func \((?:\w+ )?\*?\p{Ll}\w*[)[]/u.test(signature),
  rust: ({ signature, parent }) => /^pub /.test(signature) || /^pub (?:unsafe )?trait /.test(parent?.signature ?? ''),
  java: hasModifier,
  csharp: hasModifier,
  php: ({ signature }) => !/\bprivate\b/.test(signature),
  ruby: ({ kind, parent, line, signature }, lines) =>
    kind !== 'value' &&
    !/^private\b/.test(signature) &&
    !lines.slice(parent?.line ?? line, line).some((text) => text.trim() === 'private'),
  c: isNotStatic,
  cpp: isNotStatic,
};

/** What other files can use: exported or public declarations, and the public members of those. */
export async function publicDeclarations({ path, text }: Pick<SourceFile, 'path' | 'text'>): Promise<Declaration[]> {
  const language = languageOf(path);
  const rule = isScript(language) ? scriptRule(text) : language && RULES[language];
  if (!rule) return [];
  const lines = text.split('\n');
  const reachable = new Set<Declaration>();
  for (const declaration of await declarationsOf(path, text)) {
    const { parent, kind, name, signature } = declaration;
    if (kind === 'block' || name === '' || (parent && !(reachable.has(parent) && parent.kind === 'type'))) continue;
    if ((GROUPING.test(signature) && !isScript(language)) || rule(declaration, lines)) reachable.add(declaration);
  }
  return [...reachable].filter(({ signature }) => !GROUPING.test(signature));
}

/** Such as `Stack.push`, and the same wherever in the file it moves. */
export function qualifiedName({ name, parent, signature }: Declaration): string {
  const owner = parent ? qualifiedName(parent) : /^func \((?:\w+ )?\*?(\w+)/.exec(signature)?.[1];
  return owner ? `${owner}.${name}` : name;
}

function scriptRule(text: string): Rule {
  const lists = text.match(
    /^(?:export (?:type )?\{|module\.exports = \{)[^}]{0,5000}|^(?:export (?:default|=)|(?:module\.)?exports[.\w]* =) [\w$]+;?$/gm,
  );
  const listed = new Set(lists?.join(' ').match(/[\w$]+/g));
  const exportsObject = /^(?:module\.exports =|export default) \{/m.test(text);
  return ({ name, parent, signature, line }, lines) => {
    const opening = lines[line - 1] ?? '';
    if (/^\s*(?:export\b|(?:module\.)?exports\b)/.test(opening) && parent?.line !== line) return true;
    if (!parent) return listed.has(name) || (exportsObject && /^\s/.test(opening)) || /\bexport\b/.test(signature);
    return /\bclass\b/.test(parent.signature) && !/^[#_]/.test(name) && !/^private\b/.test(signature);
  };
}
