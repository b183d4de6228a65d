import type { RefactorSettings } from '../../config/settings.js';
import { isListed } from '../../findings/finding.js';
import { findingsAt } from '../../findings/record.js';
import { redact } from '../../source/redact.js';
import type { FileJob } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { sections } from '../prompting.js';
import { FIND } from '../review/claims.js';
import { firstRound } from '../review/first-round.js';
import { leaksIn } from '../review/leaks.js';
import { type Assessment, assess, record, type Submission } from '../review/pipeline.js';
import { challengePrompt, intent, refactorPrompt, STANDARDS } from '../review/prompts.js';
import { compare, oldAround } from './comparison.js';

interface Checked {
  assessment: Assessment;
  /** Whether every part of the file got an answer. */
  complete: boolean;
}

export function refactorJob(settings: RefactorSettings, context: JobContext): FileJob<Checked> {
  return {
    async run(change, steps) {
      const { file, before } = change;
      const tools = { settings, context, steps };
      const { text: description } = await redact(settings.description, 'description.md');
      const prompt = refactorPrompt(description);
      const challenge = sections(challengePrompt(STANDARDS.refactor), intent(description));
      const parts = (await compare(file, before)).map(({ old, current }) => sections(old, current));
      const { claims, complete } = await firstRound({ file, prompt, answer: FIND, parts }, tools);
      const evidence: Submission['evidence'] = async (latest, { start }) =>
        oldAround(await compare(latest, before), start);
      return {
        assessment: await assess({ change, claims, facts: leaksIn(file), challenge, evidence }, tools),
        complete,
      };
    },
    settle({ assessment, complete }) {
      record(assessment, context);
      const { job, path, review, dropped } = assessment;
      // A claim that could not be placed was not disproved either: it may quote a line that the change removed.
      const isCleared = complete && dropped.length === 0;
      // A secret or a licence says nothing about behaviour.
      const isFaulty = findingsAt(context.records.book, review?.paths ?? []).some(
        (one) => isListed(one) && !one.certain,
      );
      if (isCleared && !isFaulty) context.note({ job, path, kind: 'sound', reason: 'no unintended change found' });
    },
  };
}
