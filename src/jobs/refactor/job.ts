import type { RefactorSettings } from '../../config/settings.js';
import type { Span } from '../../findings/code.js';
import { isListed } from '../../findings/finding.js';
import { findingsAt } from '../../findings/record.js';
import { viewsOf } from '../../source/context/views.js';
import type { SourceFile } from '../../source/repository.js';
import type { FileJob } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { sections } from '../prompting.js';
import { FIND } from '../review/claims.js';
import { firstRound } from '../review/first-round.js';
import { type Assessment, assess, record } from '../review/pipeline.js';
import { challengePrompt, intent, refactorPrompt, STANDARDS } from '../review/prompts.js';

/** An old version up to this many characters is shown whole. */
const WHOLE_SIZE = 12 * 1024;

interface Comparison {
  assessment: Assessment;
  /** Whether every part of the file got an answer. */
  complete: boolean;
}

export function refactorJob(settings: RefactorSettings, context: JobContext): FileJob<Comparison> {
  const prompt = refactorPrompt(settings.description);
  const challenge = sections(challengePrompt(STANDARDS.refactor), intent(settings.description));
  return {
    async run(change, steps) {
      const { file, before } = change;
      const tools = { settings, context, steps };
      const old = wholeOldVersion(before);
      const heading = before ? '# After the change' : '# After the change (there is no old version to show)';
      const parts = (await viewsOf(file, before)).map(({ text }) => sections(old, heading, text));
      const { claims, complete } = await firstRound({ file, prompt, answer: FIND, parts }, tools);
      const evidence = async (latest: SourceFile, span: Span): Promise<string> =>
        old ?? (before ? changeAround(latest, before, span) : '');
      return { assessment: await assess({ change, claims, challenge, evidence }, tools), complete };
    },
    settle({ assessment, complete }) {
      record(assessment, context);
      const { job, path, review, dropped } = assessment;
      // A claim that could not be placed was not disproved either: it may quote a line that the change removed.
      if (!complete || dropped.length > 0) return;
      const isFaulty = findingsAt(context.records.book, review?.paths ?? []).some(isListed);
      if (!isFaulty) context.note({ job, path, kind: 'sound', reason: 'no unintended change found' });
    },
  };
}

/** Of a larger file the view of the new version is enough: it has the removed lines, in their places. */
function wholeOldVersion(before: SourceFile | undefined): string | undefined {
  if (!before || before.text.length > WHOLE_SIZE) return undefined;
  const lines = before.text.trimEnd().split('\n');
  return `# Before the change (each line follows \`old|\`)\n\n${lines.map((line) => `old|${line}`).join('\n')}`;
}

async function changeAround(file: SourceFile, before: SourceFile, { start }: Span): Promise<string> {
  const showsLine = new RegExp(`^${start}\\+?\\|`, 'm');
  const view = (await viewsOf(file, before)).find(({ text }) => showsLine.test(text));
  return view ? `# The change\n\n${view.text}` : '';
}
