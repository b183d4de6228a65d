import { digest } from '../../basics/hash.js';
import { clip } from '../../basics/plain-text.js';
import type { TestsSettings } from '../../config/settings.js';
import type { Steps } from '../../engine/steps.js';
import { isTestFile } from '../../source/test-files.js';
import type { FileChange, FileJob } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { questionBase, systemPrompt } from '../prompting.js';
import { addProposal, isOvertaken, isWritable, NOT_READ, NOT_RUN, OVERTAKEN, TURNED_DOWN } from '../proposal.js';
import { type Assignment, assignmentOf } from './assignment.js';
import { inspectTest } from './checks.js';
import { secretsBehind } from './echoes.js';
import { familyOf } from './framework.js';
import { freeGoNames } from './go-names.js';
import { REPAIR_PROMPT, repairRequest, requestFor, testAnswer, WRITE_PROMPT } from './prompt.js';
import { scratchCopies } from './scratch.js';
import { PASSES, runTrial, type Verdict } from './trial.js';

const PASSED = `Passed ${PASSES} times`;
const REPAIRED = `Repaired after a failure, then passed ${PASSES} times`;
const MAX_SUSPICION = 1000;
/** No repair would change these. */
const UNPROVEN = {
  'not-found': 'the command does not find the test',
  skipped: 'every test is skipped',
  'already-failing': 'the command fails without the test too',
};

/** `output` is there when a run failed, which a repair may put right. */
type Judgement = { content: string; proof: string } | { reason: string; output?: string };

interface Tested {
  assignment: Assignment;
  judgement: Judgement;
  suspectedBug?: string;
}

/** Writes a new test file for changed code and, given a `command`, keeps it only if it passes. */
export function testsJob(settings: TestsSettings, context: JobContext): FileJob<Tested | undefined> {
  const { name: job, command } = settings;
  const withScratch = scratchCopies();
  const withFreeNames = freeGoNames();

  async function run(change: FileChange, steps: Steps): Promise<Tested | undefined> {
    const { path, commit } = change.file;
    const sources = await context.sources();
    const assignment = await assignmentOf(change, settings, sources, context.records.proposals);
    if (typeof assignment === 'string') {
      context.note({ job, path, kind: 'skipped', reason: assignment });
      return undefined;
    }
    const base = questionBase(settings, context, path);
    const user = await requestFor(sources, assignment);
    const system = await systemPrompt(WRITE_PROMPT, settings, sources, commit);
    const written = await steps.ask('write', { ...base, ...testAnswer, system, user });
    const { content } = written;
    if (await isOvertaken(context.records.proposals, job, change.file, sources.repository)) {
      return { assignment, judgement: { reason: OVERTAKEN } };
    }
    const first = await judge(content, assignment, steps, PASSED);
    if (!('reason' in first) || first.output === undefined) {
      return { assignment, judgement: first, suspectedBug: suspicionIn(written) };
    }

    const repair = await steps.ask('repair', {
      ...base,
      ...testAnswer,
      system: await systemPrompt(REPAIR_PROMPT, settings, sources, commit),
      user: repairRequest(user, content, first.output),
    });
    // A repair that changes nothing gets no second chance to pass by luck.
    const isSame = asFile(repair.content) === asFile(content);
    return {
      assignment,
      judgement: isSame ? first : await judge(repair.content, assignment, steps, REPAIRED),
      suspectedBug: suspicionIn(repair) ?? suspicionIn(written),
    };
  }

  async function judge(answer: string, assignment: Assignment, steps: Steps, proof: string): Promise<Judgement> {
    const written = asFile(answer);
    if (written.trim() === '') return { reason: 'no test was written' };
    const content = await fitted(written, assignment);
    if (content === undefined) return { reason: 'test declares a name that its package has' };
    const { isValid, flaw } = await inspectTest(assignment.placement.path, content, assignment.where.family);
    const unrun = (note: string): Judgement => {
      const reason = isValid ? flaw : 'test has a syntax error';
      return reason ? { reason } : { content, proof: note };
    };
    if (command === undefined) return unrun(NOT_RUN);
    // A command is a better judge of syntax than a grammar, and its message makes for a better repair.
    if (flaw && isValid) return { reason: flaw };

    const verdict = await steps.once(`run:${digest(written)}`, () => tryOut(content, assignment, command));
    if (verdict.result === 'failed') return { reason: 'test fails', output: verdict.output };
    if (verdict.result === 'unread') return unrun(NOT_READ);
    if (verdict.result !== 'passed') return { reason: UNPROVEN[verdict.result] };
    return flaw ? { reason: flaw } : { content, proof };
  }

  async function fitted(content: string, { file, where }: Assignment): Promise<string | undefined> {
    if (where.family !== 'go') return content;
    return withFreeNames({ source: file.path, content }, await context.sources(), context.records.proposals.open);
  }

  async function tryOut(
    content: string,
    { file, where, framework, placement }: Assignment,
    command: string,
  ): Promise<Verdict> {
    const { repository } = await context.sources();
    // The checked-out commit is what the dependencies were installed for, and the nearest to what will be merged.
    const head = await repository.head();
    const commit = (await repository.entry(head, file.path))?.blob === file.blob ? head : file.commit;
    const trial = {
      settings: { ...settings, command },
      env: context.env,
      where,
      framework,
      source: file.path,
      path: placement.path,
      content,
      secretsBehind: (output: string) => secretsBehind(output, repository, { commit, source: file.path }),
    };
    return withScratch(repository, commit, (scratch) => runTrial(trial, scratch));
  }

  function settle({ assignment: { file, placement, names, fingerprints }, judgement, suspectedBug }: Tested): void {
    const { proposals } = context.records;
    const now = context.clock.now();
    const isTaken = proposals.open.some(({ path, source }) => path === placement.path && source !== file.path);
    const isKept =
      'content' in judgement &&
      addProposal(proposals, {
        job,
        path: isTaken ? placement.spare : placement.path,
        mode: '100644',
        source: file.path,
        sourceBlob: file.blob,
        change: { content: Buffer.from(judgement.content).toString('base64') },
        subjects: names,
        proof: judgement.proof,
        notes: suspectedBug ? [suspectedBug] : [],
        fingerprints: [...fingerprints, digest(JSON.stringify([job, file.path, judgement.content]))],
        createdAt: now,
      });
    proposals.suspicions = proposals.suspicions.filter((known) => known.job !== job || known.path !== file.path);
    if (isKept) return;
    context.note({
      job,
      path: file.path,
      kind: 'dropped',
      reason: 'reason' in judgement ? judgement.reason : TURNED_DOWN,
    });
    if (suspectedBug) proposals.suspicions.push({ job, path: file.path, text: suspectedBug, at: now });
  }

  return {
    leavesOut(path) {
      if (isTestFile(path)) return 'test file';
      if (!isWritable(path)) return 'protected path';
      if (!familyOf(path)) return 'unsupported language';
      return /\.(?:d|config)\.[cm]?[jt]s$|(?:^|\/)setup\.py$/.test(path) ? 'nothing to test' : undefined;
    },
    run,
    settle: (tested) => tested && settle(tested),
  };
}

function suspicionIn({ suspectedBug }: { suspectedBug: string | null }): string | undefined {
  const text = suspectedBug?.trim() ?? '';
  return /^(?:|none|null|no|n\/a)\.?$/i.test(text) ? undefined : clip(text, MAX_SUSPICION);
}

/** Takes off a code fence that the model put around the whole file. */
function asFile(answer: string): string {
  const text = answer.replaceAll('\r\n', '\n').trim().toWellFormed();
  return `${/^```\w*\n(.*)\n```$/s.exec(text)?.[1] ?? text}\n`;
}
