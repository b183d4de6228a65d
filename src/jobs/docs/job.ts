import { digest } from '../../basics/hash.js';
import type { DocsSettings } from '../../config/settings.js';
import { AskError, type Steps } from '../../engine/steps.js';
import { folderGuidelines } from '../../source/context/guidelines.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import { languageOf } from '../../source/syntax/languages.js';
import { isTestFile } from '../../source/test-files.js';
import type { Difference } from '../differences.js';
import type { FileChange, FileJob } from '../files/file-job.js';
import { qualifiedName } from '../interface.js';
import type { JobContext } from '../job.js';
import { fileHeader, questionBase, sections, systemPrompt } from '../prompting.js';
import { addProposal, isOvertaken, isWritable, OVERTAKEN, type Proposal, TURNED_DOWN } from '../proposal.js';
import { type Edit, inOrder, judgeEdits, type Subject } from './edits.js';
import { hasCheckedJsdoc } from './jsdoc-types.js';
import { originalOf } from './original.js';
import { DOCS_PROMPT, docsAnswer, partsOf, TYPED_JSDOC_NOTE } from './prompt.js';
import { readingOf } from './proof.js';
import { type Target, targetAt, targetsOf } from './targets.js';

const PROOF = 'Same syntax tree and directives';

interface Documented {
  path: string;
  proposal?: Proposal;
  /** The comments that the proposal corrects. */
  mended?: string[];
  /** A reason for each edit that was thrown out. */
  dropped: string[];
}

/** Writes missing doc comments and mends those that a change made wrong, and proves that it leaves the code alone. */
export function docsJob(settings: DocsSettings, context: JobContext): FileJob<Documented> {
  const job = settings.name;
  const isDeclined = (fingerprint: string): boolean => context.records.proposals.declined.includes(fingerprint);

  async function run(change: FileChange, steps: Steps): Promise<Documented> {
    const { file } = change;
    const skip = (reason: string): Documented => {
      context.note({ job, path: file.path, kind: 'skipped', reason });
      return { path: file.path, dropped: [] };
    };
    const sources = await context.sources();
    const subject = await subjectOf(sources, file);
    if (typeof subject === 'string') return skip(subject);
    const targets = await targetsFor(change, subject);
    const needy = targets.filter(({ need }) => need);
    const wanted = needy.filter(({ fingerprint }) => !isDeclined(fingerprint));
    if (wanted.length === 0) return skip(needy.length === 0 ? 'nothing to document' : TURNED_DOWN);

    const edits = await askForEdits(change, wanted, subject, steps);
    if (await isOvertaken(context.records.proposals, job, file, sources.repository)) return skip(OVERTAKEN);
    return propose(file, edits, targets, subject);
  }

  async function targetsFor({ file, before }: FileChange, { rules }: Subject): Promise<Target[]> {
    const old = before && (await readingOf(before.text, rules));
    if (!before || !old || old.code !== (await readingOf(file.text, rules))?.code) {
      return targetsOf(job, file, before, context.records.proposals.mended);
    }
    // Whoever has just added doc comments, as our own pull request does, left the other declarations on purpose.
    const [earlier, targets] = [await targetsOf(job, before), await targetsOf(job, file)];
    const missing = (list: Target[]): number => list.filter(({ need }) => need).length;
    return missing(targets) < missing(earlier) ? [] : targets;
  }

  async function propose(file: SourceFile, edits: Edit[], targets: Target[], subject: Subject): Promise<Documented> {
    const { path, blob, mode } = file;
    const targetOf = ([first]: Difference[]): Target | undefined =>
      targetAt(targets, subject.original.text.slice(0, first?.start).split('\n').length);
    const fingerprintOf = (ranges: Difference[]): string =>
      targetOf(ranges)?.fingerprint ?? digest(JSON.stringify([job, path]));
    const { kept, dropped } = await judgeEdits(edits, subject, (ranges) =>
      isDeclined(fingerprintOf(ranges)) ? TURNED_DOWN : undefined,
    );
    if (kept.length === 0) return { path, dropped };

    const edited = new Set(kept.map(targetOf));
    const done = targets.filter((target) => edited.has(target));
    const proposal: Proposal = {
      job,
      path,
      mode: mode === '100755' ? mode : '100644',
      base: blob,
      change: { splices: await subject.original.splices(inOrder(kept)) },
      subjects: [...new Set(done.map(({ declaration }) => qualifiedName(declaration)))],
      proof: PROOF,
      notes: [],
      fingerprints: [...new Set(kept.map(fingerprintOf))],
      createdAt: context.clock.now(),
    };
    return { path, proposal, mended: done.flatMap(({ comment }) => comment ?? []), dropped };
  }

  async function askForEdits(change: FileChange, targets: Target[], { rules }: Subject, steps: Steps): Promise<Edit[]> {
    const { path, commit } = change.file;
    const sources = await context.sources();
    const system = await systemPrompt(DOCS_PROMPT, settings, sources, commit);
    const guidelines = await folderGuidelines(sources, commit, path);
    const answers = (await partsOf(change, targets)).map(({ text, task, part }) => {
      const user = sections(fileHeader(path), guidelines, text, rules.hasTypedJsdoc ? TYPED_JSDOC_NOTE : '', task);
      const question = { ...questionBase(settings, context, path), ...docsAnswer, system, user };
      return steps.ask(`docs:${part}`, question).catch(noEdits);
    });
    return (await Promise.all(answers)).flatMap(({ edits }) => edits);
  }

  return {
    leavesOut(path) {
      if (isTestFile(path)) return 'test file';
      if (!isWritable(path)) return 'protected path';
      return languageOf(path) ? undefined : 'unsupported language';
    },
    run,
    settle({ path, proposal, mended = [], dropped }) {
      const { proposals } = context.records;
      for (const reason of dropped) context.note({ job, path, kind: 'dropped', reason });
      if (proposal) addProposal(proposals, proposal);
      proposals.mended.push(...mended.filter((comment) => !proposals.mended.includes(comment)));
    },
  };
}

/** Or the reason why no edit of the file could be proven. */
async function subjectOf(sources: Sources, file: SourceFile): Promise<Subject | string> {
  const bytes = await sources.repository.read(file.blob, file.commit);
  const original = bytes && (await originalOf(bytes));
  if (!original) return 'damaged encoding or CR line ends';
  const rules = { path: file.path, hasTypedJsdoc: await hasCheckedJsdoc(sources, file) };
  const reading = await readingOf(original.text, rules);
  return reading ? { original, rules, reading } : 'cannot be parsed';
}

/** The engine reports a part that failed. The other parts' answers are still worth having. */
function noEdits(error: unknown): { edits: Edit[] } {
  if (error instanceof AskError) return { edits: [] };
  throw error;
}
