import { digest } from '../../basics/hash.js';
import { type Changes, changedLines } from '../../source/context/changes.js';
import type { SourceFile } from '../../source/repository.js';
import { type Declaration, declarationsOf } from '../../source/syntax/declarations.js';
import { withTree } from '../../source/syntax/parse.js';
import { publicDeclarations, qualifiedName } from '../interface.js';
import { COMMENT_TYPES, docstringsOf } from './comments.js';
import { directivesIn } from './directives.js';

/** Members that take their documentation from elsewhere, or rarely have any. */
const NEEDS_NO_COMMENT = /^(?:\w+ )?constructor\b|\boverride\b|@Override\b/;

/** A declaration, as the docs job sees it. */
export interface Target {
  declaration: Declaration;
  /** Why the model should look at it. Absent when it need not. */
  need?: 'undocumented' | 'changed';
  /** A refusal of a missing comment holds for good, and one of a mended comment until that code changes again. */
  fingerprint: string;
  /** A digest of its doc comment, if it has one. */
  comment?: string;
}

interface Commentary {
  /** Lines that hold nothing but a comment or docstring, and those of them that are no directive. */
  lines: Set<number>;
  prose: Set<number>;
  /** Python: the lines on which a definition with a docstring begins. */
  withDocstring?: Set<number>;
}

/**
 * Every declaration of the file. `before` is absent when no code has changed that a comment could be about.
 * `mended` holds the comments that are known to be wrong.
 */
export async function targetsOf(
  job: string,
  file: SourceFile,
  before?: SourceFile,
  mended: string[] = [],
): Promise<Target[]> {
  const commentary = (await commentaryOf(file)) ?? { lines: new Set(), prose: new Set() };
  const changes = before && changedLines(before.text, file.text);
  const lines = file.text.split('\n');
  const declarations = await declarationsOf(file.path, file.text);
  const isPublic = new Set((await publicDeclarations(file)).map(placeOf));
  // One comment does for all of a function's overloads.
  const documented = new Set(declarations.filter((one) => hasComment(one, commentary, lines)).map(qualifiedName));

  return declarations.map((declaration) => {
    const { kind, parent, signature, line, end } = declaration;
    const name = qualifiedName(declaration);
    const code = kind === 'type' ? signature : lines.slice(line - 1, end).join('\n');
    const fingerprint = digest(JSON.stringify([job, file.path, name, documented.has(name) && code]));
    if (!isPublic.has(placeOf(declaration))) return { declaration, fingerprint };
    if (documented.has(name)) {
      const comment = digest(JSON.stringify([job, file.path, name, commentOf(declaration, commentary, lines)]));
      const isDue = changes && (isTouched(declaration, changes, commentary) || mended.includes(comment));
      return { declaration, fingerprint, comment, need: isDue ? 'changed' : undefined };
    }
    const needsNone = (kind === 'value' && parent !== undefined) || NEEDS_NO_COMMENT.test(signature);
    return { declaration, fingerprint, need: needsNone ? undefined : 'undocumented' };
  });
}

/** The innermost declaration that a comment on this line belongs to. */
export function targetAt(targets: Target[], line: number): Target | undefined {
  const holder = targets.findLast(({ declaration }) => declaration.start <= line && line <= declaration.end);
  const below = targets.find(({ declaration }) => declaration.start === line + 1);
  return holder ?? below;
}

function placeOf({ line, name }: Declaration): string {
  return `${line} ${name}`;
}

function commentaryOf({ path, text }: SourceFile): Promise<Commentary | undefined> {
  return withTree(path, text, (root, language) => {
    const docstrings = docstringsOf(root, language);
    const commentary: Commentary = { lines: new Set(), prose: new Set() };
    for (const node of [...root.descendantsOfType(COMMENT_TYPES), ...docstrings]) {
      const { row, column } = node.startPosition;
      if (text.slice(node.startIndex - column, node.startIndex).trim()) continue;
      const length = node.text.trimEnd().split('\n').length;
      const isProse = length > 1 || node.text.startsWith('/**') || directivesIn(node, language).length === 0;
      for (let line = row + 1; line <= row + length; line++) {
        commentary.lines.add(line);
        if (isProse) commentary.prose.add(line);
      }
    }
    const definitions = docstrings.flatMap(({ parent }) => parent?.parent ?? []);
    if (language === 'python')
      commentary.withDocstring = new Set(definitions.map(({ startPosition }) => startPosition.row + 1));
    return commentary;
  });
}

function hasComment({ start, line }: Declaration, { prose, withDocstring }: Commentary, lines: string[]): boolean {
  if (withDocstring) return withDocstring.has(line);
  for (let above = start; above <= line; above++) if (prose.has(above)) return true;
  // Go documents a group of constants as one.
  const opening = lines.slice(0, line - 1).findLastIndex((text) => /^\S/.test(text));
  return /^(?:const|var) \($/.test(lines[opening] ?? '') && prose.has(opening);
}

/** The first run of comment lines in the declaration. */
function commentOf({ start, end }: Declaration, { prose }: Commentary, lines: string[]): string[] {
  let first = start;
  while (first <= end && !prose.has(first)) first++;
  let last = first;
  while (prose.has(last)) last++;
  return lines.slice(first - 1, last - 1);
}

/** Whether its code changed while some of it, or of its comment, stayed. What is all new came with its own comment. */
function isTouched({ start, line, end }: Declaration, { changed, removed }: Changes, { lines }: Commentary): boolean {
  const span = Array.from({ length: end - start + 1 }, (_, index) => start + index);
  const isCodeChanged = span.some((at) => (changed.has(at) && !lines.has(at)) || (at > line && removed.has(at)));
  return isCodeChanged && span.some((at) => lines.has(at) && !changed.has(at));
}
