import { clip, count, oneLine } from '../../basics/plain-text.js';
import { DEFAULT_STATE_NAME } from '../../config/settings.js';
import type { Proposals } from '../../jobs/proposal.js';
import type { Change } from '../changes.js';
import { BODY_LIMIT, blocks, encodePath, inlineCode, inlineText, table, titleText } from '../markdown.js';
import { manifestComment, textAbove } from './manifest.js';
import type { PullsPlace } from './place.js';

const MAX_TEXT_ABOVE = 8000;
const MAX_BUG_LIST = 10_000;
const SETTING = 'Allow GitHub Actions to create and approve pull requests';

const BUILT_IN = new Map([
  [
    'docs',
    {
      title: 'Add and mend doc comments',
      lead: 'A language model wrote these comments. Offpeak checked that the code is unchanged, but not that the comments are true.',
    },
  ],
  [
    'tests',
    {
      title: 'Add tests for changed code',
      lead: 'A language model wrote these tests. Read them before you run or merge them: they describe what the code does, which may not be what it should do.',
    },
  ],
]);

const FOOTER =
  'Offpeak adds to this pull request until somebody else commits to its branch. ' +
  'Close it, and these changes will not be proposed again.';

export interface Notice {
  markdown: string;
  plain: string;
}

export function titleOf(job: string, stateName: string): string {
  const title = BUILT_IN.get(job)?.title ?? `Update the output of ${job}`;
  return titleText(stateName === DEFAULT_STATE_NAME ? title : `${title} (${stateName})`);
}

/** `present` is the body as it is now. What a person wrote at its top stays there. */
export function bodyOf(job: string, changes: Change[], suspicions: Proposals['suspicions'], present: string): string {
  const proposals = changes.map(({ proposal }) => proposal);
  const bugs = [
    ...proposals.flatMap(({ path, source, notes }) => notes.map((text) => ({ path: source ?? path, text }))),
    ...suspicions,
  ];
  const bugRows = bugs.map(({ path, text }) => [inlineCode(path), inlineText(text, 1000)]);
  const top = blocks(
    clip(textAbove(present), MAX_TEXT_ABOVE),
    manifestComment(proposals),
    BUILT_IN.get(job)?.lead ?? `A language model wrote this output for the job ${inlineCode(job)}.`,
  );
  const bottom = blocks(
    bugs.length > 0 &&
      '### Suspected bugs\n\nThe model suspected these while repairing a test. Nobody has confirmed them.',
    bugs.length > 0 && table(['File', 'Suspicion'], bugRows, MAX_BUG_LIST),
    FOOTER,
  );
  const room = BODY_LIMIT - top.length - bottom.length - 10;
  return blocks(top, table(['File', 'What was checked'], changes.map(rowOf), room), bottom);
}

function rowOf({ proposal: { path, source, proof }, sourceChanged }: Change): string[] {
  const file = source === undefined ? inlineCode(path) : `${inlineCode(path)} for ${inlineCode(source)}`;
  return [file, inlineText(proof) + (sourceChanged ? ' **The code has changed since this test was written.**' : '')];
}

/** Its empty manifest tells a later run that no maintainer turned anything down. */
export function withdrawnBody(present: string): string {
  const reason = 'Offpeak closed this: the files have changed since, or the proposals have expired.';
  return blocks(clip(textAbove(present), MAX_TEXT_ABOVE), manifestComment([]), reason);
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
