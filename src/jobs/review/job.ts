import type { ReviewSettings } from '../../config/settings.js';
import { viewsOf } from '../../source/context/views.js';
import type { Secret } from '../../source/repository.js';
import { isTestFile } from '../../source/test-files.js';
import type { FileJob } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { type Fact, FIND, FIND_ATTACKS } from './claims.js';
import { firstRound } from './first-round.js';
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
      return assess({ change, claims, facts: file.secrets.map(leak), challenge }, tools);
    },
    settle: (assessment) => record(assessment, context),
  };
}

function leak({ line, kind }: Secret): Fact {
  return {
    line,
    severity: 'high',
    category: 'security',
    cwe: 'CWE-798',
    title: `A secret is committed: ${kind}`,
    explanation:
      'Anyone who can read the repository, or a clone of it, can use this secret. It was taken out before the file was sent to a model.',
    fix: 'Revoke it and issue a new one: deleting the line leaves it in the history. Read the new one from the environment or a secret store.',
  };
}
