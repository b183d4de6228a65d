import { viewsOf } from '../../source/context/views.js';
import type { SourceFile } from '../../source/repository.js';

/** One request's share of a file, as it was and as it is. */
export interface Comparison {
  /** With its heading. Empty when there is no old version. */
  old: string;
  current: string;
}

/** Small files come whole; of large ones, the functions that changed, in both versions. */
export async function compare(file: SourceFile, before: SourceFile | undefined): Promise<Comparison[]> {
  const views = await viewsOf(file, before);
  if (!before) return views.map(({ text }) => ({ old: '', current: `# The file, with no older version\n\n${text}` }));

  const olds = (await viewsOf(before, file)).map(({ text }) => asOld(text));
  // Both versions are cut in the same order, so a part's counterparts are those at the same share of the way through.
  const ratio = olds.length / views.length;
  return views.map(({ text }, index) => {
    const old = olds.slice(Math.floor(index * ratio), Math.ceil((index + 1) * ratio)).join('\n');
    return {
      old: `# Before the change (each line follows \`old|\`)\n\n${old}`,
      current: `# After the change\n\n${text}`,
    };
  });
}

/** Without numbers or marks, which would be taken for the new version's. */
function asOld(view: string): string {
  const rows = view.split('\n').filter((row) => !/^-\||^\[.{1,30} removed\]$/.test(row));
  return rows.map((row) => row.replace(/^\d+\+?\|/, 'old|')).join('\n');
}

/** The old code that bears on a line of the new version. */
export function oldAround(comparisons: Comparison[], line: number): string {
  const showsLine = new RegExp(`^${line}\\+?\\|`, 'm');
  return (comparisons.find(({ current }) => showsLine.test(current)) ?? comparisons[0])?.old ?? '';
}
