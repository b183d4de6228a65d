import { messageOf, OffpeakError } from '../../basics/errors.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { MINUTE, systemClock } from '../../basics/time.js';
import { type Git, runGit } from './command.js';

/** A shallow clone lacks a commit, and there is no remote to ask for it. */
export class MissingHistoryError extends OffpeakError {
  constructor(what: string) {
    super(
      'git-failed',
      `This shallow clone lacks ${what}. Run "git fetch --unshallow", or take every file with --all.`,
    );
  }
}

/** The checkout's remote. Fetching adds objects, and moves no ref. */
export interface Origin {
  /** With `depth` commits of its history. False when the commit is gone for good; throws when that is not known. */
  fetch(commit: string, depth: number): Promise<boolean>;
  /** Adds to the history of a shallow checkout. Does nothing in a full clone, or with no network. */
  deepen(commit: string, by: number): Promise<void>;
  /** The commit that the first of these full ref names points at. Nothing with no network. */
  find(refs: string[]): Promise<string | undefined>;
}

const FETCH = ['fetch', '--progress', '--no-tags', '--no-prune', '--no-recurse-submodules', '--no-write-fetch-head'];
const GONE = /not our ref|couldn't find remote ref|no such remote ref/;
const REFUSED = /could not read Username|Authentication failed|error: (?:30\d|40[134])|not found|does not appear/;
const RETRY_DELAYS = [300, 1500];

export function openOrigin(git: Git, online: boolean): Origin {
  let queue: Promise<unknown> = Promise.resolve();

  async function isShallow(): Promise<boolean> {
    return (await runGit(git, ['rev-parse', '--is-shallow-repository'])).trim() === 'true';
  }

  /** One at a time, since each takes the lock on the list of shallow commits. */
  function fetch(commit: string, options: string[]): Promise<string | undefined> {
    const result = queue.then(() => ask(git, [...FETCH, ...options, 'origin', commit]));
    queue = result.catch(() => {});
    return result;
  }

  return {
    async fetch(commit, depth) {
      const shallow = await isShallow();
      if (!online && shallow) throw new MissingHistoryError(`the commit ${commit.slice(0, 12)}`);
      // A depth would make a full clone shallow.
      return online && (await fetch(commit, shallow ? [`--depth=${depth}`] : [])) !== undefined;
    },
    async deepen(commit, by) {
      if (online && (await isShallow())) await fetch(commit, [`--deepen=${by}`]);
    },
    async find(refs) {
      if (!online) return undefined;
      // `^{}` is what an annotated tag points at.
      const names = refs.flatMap((ref) => [`${ref}^{}`, ref]);
      const lines = ((await ask(git, ['ls-remote', 'origin', ...names])) ?? '').split('\n');
      const rows = lines.map((line) => line.split('\t'));
      return names.flatMap((name) => rows.filter((row) => row[1] === name))[0]?.[0];
    },
  };
}

/** A command that uses the network. Nothing when the server says that it has no such object. */
async function ask({ root, env }: Git, args: string[]): Promise<string | undefined> {
  const { simpleGit } = await import('simple-git');
  const client = simpleGit({
    baseDir: root,
    timeout: { block: 5 * MINUTE },
    allowEnvironment: Object.keys(env),
    allowConfig: Object.entries(env).flatMap(([name, key]) => (name.startsWith('GIT_CONFIG_KEY_') ? [key] : [])),
    // By itself it takes a failure that prints nothing for a success.
    errors: (error, { exitCode }) => error ?? (exitCode === 0 ? undefined : new Error(`exit code ${exitCode}`)),
  }).env(env);
  for (let attempt = 0; ; attempt++) {
    try {
      return await client.raw(args);
    } catch (error) {
      const message = messageOf(error);
      if (GONE.test(message)) return undefined;
      const delay = REFUSED.test(message) ? undefined : RETRY_DELAYS[attempt];
      if (delay === undefined) throw unreachable(message);
      await systemClock.sleep(delay);
    }
  }
}

function unreachable(message: string): OffpeakError {
  const cause = clip(oneLine(message.slice(-600)), 600);
  const advice = 'Check that github-token has "contents: read". Nothing is lost: the next run tries again.';
  return new OffpeakError('git-failed', `Could not fetch from the repository's origin (${cause}). ${advice}`);
}

/** For what can do without history that a shallow clone lacks. */
export function unlessShallow(error: unknown): undefined {
  if (error instanceof MissingHistoryError) return undefined;
  throw error;
}
