import { readCode, wordsOf } from '../../findings/code.js';
import type { Finding } from '../../findings/finding.js';
import { latestPlace } from '../../findings/identity.js';
import { locate, type Trace } from '../../findings/place.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import type { JobContext } from '../job.js';

const MOST_HITS = 200;
const MOST_FILES = 20;

/** The file as it is at the branch's tip, under whatever name, or nothing if it has been deleted. */
export async function latestVersion(context: JobContext, file: SourceFile): Promise<SourceFile | undefined> {
  const sources = await context.sources();
  const { repository } = sources;
  const tip = await repository.tip();
  if (tip === file.commit) return file;

  const renamed = async (): Promise<string | undefined> =>
    (await repository.renames(file.commit, tip)).get(file.path) ??
    (await movedTo(sources, tip, { from: file.commit, quote: longestLine(file.text) }));
  const path = (await repository.entry(tip, file.path)) ? file.path : await renamed();
  const entry = path === undefined ? undefined : await repository.entry(tip, path);
  if (!entry) return undefined;
  return entry.blob === file.blob ? { ...file, ...entry, commit: tip } : sources.load(tip, entry);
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

/** For a rename that git cannot see, because the file was also much changed or `from` was lost to a force push. */
async function movedTo(sources: Sources, tip: string, lost: Trace & { from: string }): Promise<string | undefined> {
  const { repository } = sources;
  const [word] = wordsOf(lost.quote).sort((one, other) => other.length - one.length);
  const hits = word === undefined ? [] : await repository.grep(tip, [word], MOST_HITS);
  const hasPast = hits.length > 0 && (await repository.ensure(lost.from));

  for (const path of [...new Set(hits.map((hit) => hit.path))].slice(0, MOST_FILES)) {
    // Like code in a file that was there all along is that file's own.
    if (hasPast && (await repository.entry(lost.from, path))) continue;
    const file = await sources.at(tip, path);
    if (file && locate(readCode(file.text), lost, true)) return path;
  }
  return undefined;
}
