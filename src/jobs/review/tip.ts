import type { Book } from '../../findings/book.js';
import { type Code, readCode } from '../../findings/code.js';
import { type Finding, isListed } from '../../findings/finding.js';
import { followAll } from '../../findings/follow.js';
import { locateAll } from '../../findings/identity.js';
import { markGone } from '../../findings/life-cycle.js';
import type { Repository, Sources, TreeEntry } from '../../source/repository.js';
import { functionMovedTo } from './moved-function.js';
import { renameFinder, SIZE_LIMIT } from './whereabouts.js';

type CodeReader = (entry: TreeEntry) => Promise<Code>;

/** Makes the book true of the branch's tip: follows moved code and renamed files, and closes what is gone. */
export async function checkAgainstTip(book: Book, sources: Sources, tip: string, now: number): Promise<void> {
  if (book.findings.length === 0 || (book.tip === tip && !book.unchecked)) return;

  const byPath = new Map<string, Finding[]>();
  const findRenamed = renameFinder(sources, tip);
  const codeAt = codeReader(sources, tip);
  for (const finding of book.findings) {
    let path: string | undefined = finding.path;
    if (!(await sources.repository.entry(tip, path))) {
      path = finding.goneAt === undefined ? await findRenamed(finding) : undefined;
    }
    const entry = path === undefined ? undefined : await sources.repository.entry(tip, path);
    if (await hasJustLeft(finding, entry, codeAt)) path = (await functionMovedTo(sources, tip, finding)) ?? path;
    if (path === undefined) markGone(book, finding, now);
    else byPath.set(path, [...(byPath.get(path) ?? []), finding]);
  }
  for (const [path, findings] of byPath) {
    const entry = await sources.repository.entry(tip, path);
    if (!entry || findings.every((finding) => isCurrent(finding, entry))) continue;
    followAll(book, findings, { path, commit: tip, blob: entry.blob, code: await codeAt(entry) }, now);
  }

  await mendLinks(book, sources.repository, tip);
  book.tip = tip;
  delete book.unchecked;
}

function isCurrent({ path, seen }: Finding, entry: TreeEntry): boolean {
  return path === entry.path && seen?.blob === entry.blob;
}

/** Keeps the last file, since a file's findings mostly come in a row. */
function codeReader(sources: Sources, tip: string): CodeReader {
  let last: { entry: TreeEntry; code: Code } | undefined;
  return async (entry) => {
    if (last?.entry.path !== entry.path) {
      // What has become a link, a submodule or a binary file holds no code.
      last = { entry, code: readCode((await sources.load(tip, entry, SIZE_LIMIT))?.text ?? '') };
    }
    return last.code;
  };
}

/** Whether the code of a model's finding that people know of has left its file since the last look. */
async function hasJustLeft(finding: Finding, entry: TreeEntry | undefined, codeAt: CodeReader): Promise<boolean> {
  const isKnown = isListed(finding) || finding.status === 'dismissed';
  if (!isKnown || finding.certain || finding.goneAt !== undefined) return false;
  return !entry || (!isCurrent(finding, entry) && !locateAll([finding], await codeAt(entry))[0]?.span);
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
