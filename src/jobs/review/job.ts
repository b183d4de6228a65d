import type { ReviewSettings } from '../../config/settings.js';
import { viewsOf } from '../../source/context/views.js';
import { isTestFile } from '../../source/test-files.js';
import type { FileJob } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { FIND, FIND_ATTACKS } from './claims.js';
import { firstRound } from './first-round.js';
import { leaksIn } from './leaks.js';
import { type Assessment, assess, record } from './pipeline.js';
import { challengePrompt, REVIEW_PROMPT, SECURITY_PROMPT, STANDARDS } from './prompts.js';

const KINDS = {
  review: { prompt: REVIEW_PROMPT, answer: FIND },
  security: { prompt: SECURITY_PROMPT, answer: FIND_ATTACKS },
};

/** The `review` and `security` jobs, which differ in what they ask. */
export function reviewJob(settings: ReviewSettings, context: JobContext): FileJob<Assessment> {
  const challenge = challengePrompt(STANDARDS[settings.kind]);
  return {
    leavesOut: (path) => (settings.kind === 'security' && isTestFile(path) ? 'test file' : undefined),
    async run(change, steps) {
      const { file, before } = change;
      const tools = { settings, context, steps };
      const parts = (await viewsOf(file, before)).map(({ text }) => text);
      const { claims } = await firstRound({ ...KINDS[settings.kind], file, parts }, tools);
      return assess({ change, claims, facts: leaksIn(file), challenge }, tools);
    },
    settle: (assessment) => record(assessment, context),
  };
}
