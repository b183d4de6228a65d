import { posix } from 'node:path';
import type { Node } from 'web-tree-sitter';
import { foldersAbove } from '../../source/context/lookup.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import { languageOf } from '../../source/syntax/languages.js';
import { withoutMarks } from './directives.js';

/** Tags that bear on types with or without braces. */
const TYPING =
  /^@(?:type|typedef|callback|template|overload|import|satisfies|this|enum|extends|augments|implements|constructor|class|private|protected|readonly|override)\b/;

/** Whether the TypeScript compiler reads this JavaScript file's JSDoc as its types. */
export async function hasCheckedJsdoc(sources: Sources, { path, text, commit }: SourceFile): Promise<boolean> {
  if (languageOf(path) !== 'javascript') return false;
  if (text.includes('@ts-check')) return true;
  for (const folder of foldersAbove(path)) {
    for (const entry of await sources.repository.folder(commit, folder)) {
      if (!/^[jt]sconfig.*\.json$/.test(posix.basename(entry.path))) continue;
      const config = await sources.load(commit, entry);
      // With `allowJs` alone, the types still reach the TypeScript files that import this one.
      if (/^[^/\n]*"(?:checkJs|allowJs)"\s*:\s*true|[{,] ?"(?:checkJs|allowJs)": ?true/m.test(config?.text ?? ''))
        return true;
    }
  }
  return false;
}

/** The types in a JSDoc comment, without the words that describe them. */
export function typesIn(comment: Node): string[] {
  if (!comment.text.startsWith('/**')) return [];
  const text = comment.text.split('\n').map(withoutMarks).join(' ');
  const types = text.split(/(?<=^|\s)(?=@\w)/).flatMap((tag) => typeOf(tag.trim()) ?? []);
  // Only the last JSDoc comment before a declaration gives it types.
  const isHidden = types.length > 0 && comment.nextSibling?.text.startsWith('/**');
  return isHidden ? [...types, 'hidden'] : types;
}

function typeOf(tag: string): string | undefined {
  const [opening, name] = /^@(\w+)\s*(?:[\w$.]+\s*)?\{(?!@)/.exec(tag) ?? [];
  if (opening === undefined || name === 'example') {
    if (TYPING.test(tag)) return tag;
    return /^@param\s+\[[^\]]*\]/.exec(tag)?.[0];
  }
  let end = opening.length;
  for (let depth = 1; depth > 0 && end < tag.length; end++)
    depth += Number(tag[end] === '{') - Number(tag[end] === '}');
  if (TYPING.test(tag) && !/^@type(?:def)?\b/.test(tag)) return tag;
  const isNamed = /^(?:param|arg|argument|prop|property|typedef)$/.test(name ?? '');
  return tag.slice(0, end) + (isNamed ? (/^\s*\S+/.exec(tag.slice(end))?.[0] ?? '') : '');
}
