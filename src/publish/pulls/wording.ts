import { clip, count, oneLine } from '../../basics/plain-text.js';
import { DEFAULT_STATE_NAME } from '../../config/settings.js';
import { NOT_READ, NOT_RUN, type Proposal, type Proposals, suspectedBugs } from '../../jobs/proposal.js';
import type { Change } from '../changes.js';
import { BODY_LIMIT, blocks, encodePath, inlineCode, inlineText, table, titleText } from '../markdown.js';
import { manifestComment, textAbove } from './manifest.js';
import type { PullsPlace } from './place.js';

const MAX_NOTE = 8000;
const MAX_BUG_LIST = 10_000;
const MAX_SUBJECTS = 5;
const SETTING = 'Allow GitHub Actions to create and approve pull requests';

const BUILT_IN = new Map([
  [
    'docs',
    {
      title: 'Add and mend doc comments',
      subjects: 'Comments on',
      lead: 'A language model wrote these comments. Offpeak proved that the code is unchanged, so read only for whether they are true.',
    },
  ],
  [
    'tests',
    {
      title: 'Add tests for changed code',
      subjects: 'Tests',
      lead: 'A language model wrote these tests. They describe what the code does, so read for whether that is what it should do.',
    },
  ],
]);

const FOOTER =
  '<sub>Offpeak adds to this pull request until somebody else commits to its branch. ' +
  'Close it, and these changes will not be proposed again.</sub>';

export interface Notice {
  markdown: string;
  plain: string;
}

export function titleOf(job: string, stateName: string): string {
  const title = BUILT_IN.get(job)?.title ?? `Update the output of ${job}`;
  return titleText(stateName === DEFAULT_STATE_NAME ? title : `${title} (${stateName})`);
}

/** `present` is the body as it is now. What a person wrote above and below Offpeak's part stays there. */
export function bodyOf(job: string, changes: Change[], suspicions: Proposals['suspicions'], present: string): string {
  const proposals = changes.map(({ proposal }) => proposal);
  const builtIn = BUILT_IN.get(job);
  const top = blocks(
    clip(textAbove(present), MAX_NOTE),
    manifestComment(proposals),
    builtIn?.lead ?? `A language model wrote this output for the job ${inlineCode(job)}.`,
    notRunWarning(proposals),
  );
  const bottom = blocks(bugList(proposals, suspicions), FOOTER, textBelow(present));
  const header = ['File', ...(builtIn ? [builtIn.subjects] : []), 'Checked'];
  const rows = changes.map((change) => [
    inlineCode(change.proposal.path),
    ...(builtIn ? [subjectsOf(change.proposal)] : []),
    inlineText(change.proposal.proof) + (change.sourceChanged ? '. **The code has changed since**' : ''),
  ]);
  return blocks(top, table(header, rows, BODY_LIMIT - top.length - bottom.length - 10), bottom);
}

function textBelow(body: string): string {
  const at = body.lastIndexOf(FOOTER);
  return at < 0 ? '' : clip(body.slice(at + FOOTER.length).trim(), MAX_NOTE);
}

function notRunWarning(proposals: Proposal[]): string | undefined {
  const notRun = proposals.filter(({ proof }) => proof.startsWith(NOT_RUN)).length;
  if (notRun === 0) return undefined;
  const which = notRun === proposals.length ? 'These tests' : 'Some of these tests';
  const verb = proposals.some(({ proof }) => proof === NOT_READ) ? 'check' : 'set';
  return `> [!WARNING]\n> ${which} were not run. Read them before you run them, or ${verb} \`jobs.tests.command\`.`;
}

function subjectsOf({ subjects = [], source }: Proposal): string {
  const names = subjects.slice(0, MAX_SUBJECTS).map((name) => inlineCode(name, 60));
  const rest = subjects.length > MAX_SUBJECTS ? ` and ${subjects.length - MAX_SUBJECTS} more` : '';
  return [names.join(', ') + rest, source && inlineCode(source)].filter(Boolean).join(' in ');
}

function bugList(proposals: Proposal[], suspicions: Proposals['suspicions']): string | undefined {
  const bugs = suspectedBugs({ open: proposals, suspicions });
  if (bugs.length === 0) return undefined;
  const rows = bugs.map(({ path, text }) => [inlineCode(path), inlineText(text, 1000)]);
  return blocks(
    '### Suspected bugs',
    'The model left these cases untested, since it takes the code to be wrong. Nobody has confirmed this.',
    table(['File', 'Suspicion'], rows, MAX_BUG_LIST),
  );
}

/** Its empty manifest tells a later run that no maintainer turned anything down. */
export function withdrawnBody(present: string): string {
  const reason = 'Offpeak closed this: the files have changed since, or the proposals have expired.';
  return blocks(clip(textAbove(present), MAX_NOTE), manifestComment([]), reason, textBelow(present));
}

interface Branches {
  name: string;
  base: string;
}

export function blockedNotice(place: PullsPlace, branches: Branches, files: number): Notice {
  return notice(
    place,
    branches,
    `has changes to ${count(files, 'file')}, but Actions may not open pull requests here. ` +
      `Open one from the link, or turn on "${SETTING}" in Settings > Actions > General.`,
  );
}

export function heldNotice(place: PullsPlace, branches: Branches, files: number): Notice {
  return notice(
    place,
    branches,
    `has somebody's own commits, so Offpeak leaves it alone. ` +
      `Changes to ${count(files, 'more file')} wait until it is merged or deleted.`,
  );
}

function notice({ serverUrl, owner, repo }: PullsPlace, { name, base }: Branches, text: string): Notice {
  const url = `${serverUrl}/${owner}/${repo}/compare/${encodePath(base)}...${encodePath(name)}?expand=1`;
  return {
    markdown: `The branch [${inlineCode(name)}](${url}) ${text}`,
    plain: oneLine(`The branch ${name} ${text} ${url}`),
  };
}
