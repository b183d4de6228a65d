import { readCode, wordsOf } from '../../findings/code.js';
import type { Finding } from '../../findings/finding.js';
import { latestPlace } from '../../findings/identity.js';
import { locate, type Trace } from '../../findings/place.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import type { JobContext } from '../job.js';

/** Bytes. A finding must be followed in whatever a job may read, and lock files are large. */
export const SIZE_LIMIT = 64 * 1024 * 1024;
const MOST_HITS = 200;
const MOST_FILES = 20;

/** The file as it is at the branch's tip, under whatever name, or nothing if it has been deleted. */
export async function latestVersion(context: JobContext, file: SourceFile): Promise<SourceFile | undefined> {
  const sources = await context.sources();
  const { repository } = sources;
  const tip = await repository.tip();

  // When a force push has taken the file's commit, it is read from the tip, which may know it by another name.
  const from = file.commit === tip ? undefined : file.commit;
  const renamed = async (): Promise<string | undefined> =>
    (from && (await repository.renames(from, tip)).get(file.path)) ??
    (await movedTo(sources, tip, { from, quote: longestLine(file.text) }));
  const path = (await repository.entry(tip, file.path)) ? file.path : await renamed();
  const entry = path === undefined ? undefined : await repository.entry(tip, path);
  if (!entry) return undefined;
  return entry.blob === file.blob ? { ...file, ...entry, commit: tip } : sources.load(tip, entry, SIZE_LIMIT);
}

function longestLine(text: string): string {
  return text.split('\n').reduce((longest, line) => (line.length > longest.length ? line : longest), '');
}

/** Finds where a finding's file is at the tip, once its path is no longer there. Asks git once for each commit. */
export function renameFinder(sources: Sources, tip: string): (finding: Finding) => Promise<string | undefined> {
  const renames = new Map<string, Map<string, string>>();
  return async (finding) => {
    const from = finding.seen?.commit ?? finding.commit;
    const renamed = renames.get(from) ?? (await sources.repository.renames(from, tip));
    renames.set(from, renamed);
    if (renamed.has(finding.path) || finding.status === 'rejected') return renamed.get(finding.path);
    return movedTo(sources, tip, { from, quote: finding.quote, place: latestPlace(finding) });
  };
}

/** The first few files that hold a word. */
export async function filesWith({ repository }: Sources, commit: string, word: string): Promise<string[]> {
  const hits = await repository.grep(commit, [word], MOST_HITS);
  return [...new Set(hits.map((hit) => hit.path))].slice(0, MOST_FILES);
}

/** For a rename that git cannot see, because the file was also much changed or `from` was lost to a force push. */
async function movedTo(sources: Sources, tip: string, lost: Trace & { from?: string }): Promise<string | undefined> {
  const { repository } = sources;
  const [word] = wordsOf(lost.quote).sort((one, other) => other.length - one.length);
  const paths = word === undefined ? [] : await filesWith(sources, tip, word);
  const past = paths.length > 0 && lost.from && (await repository.ensure(lost.from)) ? lost.from : undefined;

  for (const path of paths) {
    // Like code in a file that was there all along is that file's own.
    if (past && (await repository.entry(past, path))) continue;
    const file = await sources.at(tip, path);
    if (file && locate(readCode(file.text), lost, true)) return path;
  }
  return undefined;
}
