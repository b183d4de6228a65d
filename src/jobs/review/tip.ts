import type { Book } from '../../findings/book.js';
import { readCode } from '../../findings/code.js';
import { type Finding, isListed } from '../../findings/finding.js';
import { followAll } from '../../findings/follow.js';
import { markGone } from '../../findings/life-cycle.js';
import type { Repository, Sources } from '../../source/repository.js';
import { renameFinder, SIZE_LIMIT } from './whereabouts.js';

/** Makes the book true of the branch's tip: follows moved code and renamed files, and closes what is gone. */
export async function checkAgainstTip(book: Book, sources: Sources, tip: string, now: number): Promise<void> {
  if (book.findings.length === 0 || (book.tip === tip && !book.unchecked)) return;

  const byPath = new Map<string, Finding[]>();
  const findRenamed = renameFinder(sources, tip);
  for (const finding of book.findings) {
    let path: string | undefined = finding.path;
    if (!(await sources.repository.entry(tip, path))) {
      path = finding.goneAt === undefined ? await findRenamed(finding) : undefined;
    }
    if (path === undefined) markGone(book, finding, now);
    else byPath.set(path, [...(byPath.get(path) ?? []), finding]);
  }
  for (const [path, findings] of byPath) await checkFile(book, findings, sources, { tip, path }, now);

  await mendLinks(book, sources.repository, tip);
  book.tip = tip;
  delete book.unchecked;
}

async function checkFile(
  book: Book,
  findings: Finding[],
  sources: Sources,
  { tip, path }: { tip: string; path: string },
  now: number,
): Promise<void> {
  const entry = await sources.repository.entry(tip, path);
  const isCurrent = (finding: Finding): boolean => finding.path === path && finding.seen?.blob === entry?.blob;
  if (!entry || findings.every(isCurrent)) return;

  const file = await sources.load(tip, entry, SIZE_LIMIT);
  // What has become a link, a submodule or a binary file holds no code.
  followAll(book, findings, { path, commit: tip, blob: entry.blob, code: readCode(file?.text ?? '') }, now);
}

/** After a force push a link may lead nowhere. The last tip tells whether there was one, at the cost of one fetch. */
async function mendLinks(book: Book, repository: Repository, tip: string): Promise<void> {
  const linked = book.findings.filter((finding) => isListed(finding) && finding.commit !== tip);
  if (linked.length === 0 || book.tip === undefined || (await repository.ensure(book.tip))) return;

  for (const commit of new Set(linked.map((finding) => finding.commit))) {
    if (await repository.ensure(commit)) continue;
    for (const finding of linked) if (finding.commit === commit) finding.commit = tip;
  }
}
