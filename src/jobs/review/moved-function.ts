import { readCode } from '../../findings/code.js';
import type { Finding } from '../../findings/finding.js';
import { locateAll } from '../../findings/identity.js';
import { unlessShallow } from '../../source/git/origin.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import { declarationsOf, holdersOf } from '../../source/syntax/declarations.js';
import { filesWith } from './whereabouts.js';

/**
 * The file to which the function around a finding has gone, with its name and body unchanged. An edited one is left to
 * that file's own review, since the edit may be the fix.
 */
export async function functionMovedTo(sources: Sources, tip: string, finding: Finding): Promise<string | undefined> {
  const from = finding.seen?.commit ?? finding.commit;
  if (!(await sources.repository.ensure(from).catch(unlessShallow))) return undefined;
  const original = await functionAround(await sources.at(from, finding.path), finding);
  if (!original) return undefined;

  const holdsIt = async (commit: string, path: string): Promise<boolean> => {
    const other = await functionAround(await sources.at(commit, path), finding);
    return other?.name === original.name && other.body === original.body;
  };
  for (const path of await filesWith(sources, tip, original.name)) {
    // A copy that was there all along is that file's own.
    if ((await holdsIt(tip, path)) && !(await holdsIt(from, path))) return path;
  }
  return undefined;
}

/** The body leaves out the first line, since a move often adds `export` or `pub` there. */
async function functionAround(
  file: SourceFile | undefined,
  finding: Finding,
): Promise<{ name: string; body: string } | undefined> {
  if (!file) return undefined;
  const code = readCode(file.text);
  const span = locateAll([finding], code)[0]?.span;
  const holders = span ? holdersOf(await declarationsOf(file.path, file.text), span.start) : [];
  const holder = holders.find(({ kind }) => kind === 'function');
  return holder && { name: holder.name, body: code.keys.slice(holder.line, holder.end).join('') };
}
