import { messageOf, OffpeakError } from '../basics/errors.js';
import { type Clock, DAY, SECOND, systemClock } from '../basics/time.js';
import type { Store } from '../engine/store.js';
import { actionsApi, type GitHubAccess } from './actions-api.js';
import { labelled, openShelf, SIZE_LIMIT } from './shelf.js';
import { runUploads, type Uploads } from './uploads.js';

const REFRESH_AFTER = 7 * DAY;
const UPLOAD_WAITS = [SECOND, 5 * SECOND];

export interface ArtifactOptions {
  github: GitHubAccess;
  branch: string;
  name: string;
  runId: number;
  tempDir: string;
  clock: Clock;
}

/** When the run's first attempt began. */
export async function runStartedAt(github: GitHubAccess, runId: number): Promise<number> {
  // GitHub lets a run be re-run for 30 days.
  return (await actionsApi(github, systemClock).run(runId))?.created_at ?? systemClock.now() - 30 * DAY;
}

/**
 * State as workflow artifacts. A run may use a name once, and cannot replace an artifact, so two names are used in
 * turn: at every moment one whole copy exists.
 */
export function artifactStore(options: ArtifactOptions, uploads: Uploads = runUploads(options.tempDir)): Store {
  const { branch, runId, clock } = options;
  const names: [string, string] = [`${options.name}-a`, `${options.name}-b`];
  const afresh = `To start afresh, delete the repository's workflow artifacts named ${names.join(' and ')}; docs/troubleshooting.md has a command for that.`;
  const shelf = openShelf(actionsApi(options.github, clock), { names, branch, afresh });
  const known = new Set<number | undefined>();
  /** The names that this run has taken, and the one among them that holds the newest state. */
  const taken = new Set<string>();
  let current: string | undefined;
  /** A name whose upload broke off, so that an artifact of ours may be there under an id that we never learnt. */
  let unsure: string | undefined;
  let sequence = 0;
  let hasSaved = false;

  async function refuseIfOvertaken(): Promise<void> {
    for (const artifact of await shelf.list()) {
      const run = artifact.workflow_run?.id;
      const isOurs = known.has(artifact.id) || (run === runId && artifact.name === unsure);
      if (isOurs || !(await shelf.isTrusted(artifact))) continue;
      throw new OffpeakError(
        'state-conflict',
        `Run ${run} saved newer state while this one was working, so this one stopped and overwrote nothing. Put the workflows in one concurrency group, or give each its own state-name.`,
      );
    }
  }

  async function upload(name: string, bytes: Buffer): Promise<void> {
    for (let tries = 0; ; tries++) {
      await refuseIfOvertaken();
      try {
        if (taken.has(name)) await uploads.remove(name);
        taken.add(name);
        known.add(await uploads.upload(name, bytes));
        unsure = undefined;
        return;
      } catch (cause) {
        // A name that is refused as taken was taken by somebody else.
        if (!/\(409\)/.test(messageOf(cause))) unsure = name;
        const wait = UPLOAD_WAITS[tries];
        if (wait === undefined) {
          const message = `The state could not be saved as a workflow artifact: ${messageOf(cause)} Nothing is bought while that lasts, and no paid answer is lost.`;
          throw new OffpeakError('state-unreachable', message, { cause });
        }
        await clock.sleep(wait);
      }
    }
  }

  const store: Store = {
    afresh,
    limit: SIZE_LIMIT,
    refreshAfter: REFRESH_AFTER,
    async load(): Promise<Buffer | undefined> {
      const listed = await shelf.list();
      for (const { id, name, workflow_run: run } of listed) {
        known.add(id);
        if (run?.id === runId) taken.add(name);
      }
      const copy = await shelf.newest(listed);
      if (!copy) return undefined;
      const { name, workflow_run: run, created_at: created, expires_at: expires } = copy.artifact;
      sequence = copy.sequence;
      current = run?.id === runId ? name : undefined;
      // A repository may keep artifacts for as little as a day.
      if (created && expires) store.refreshAfter = Math.min(REFRESH_AFTER, (expires - created) / 4);
      return copy.state;
    },
    async save(state): Promise<void> {
      const name = current === names[0] ? names[1] : names[0];
      await upload(name, labelled(++sequence, state));
      // Two runs may have passed the check together. Neither has bought anything yet, so each that sees the other yields.
      if (!hasSaved) {
        await refuseIfOvertaken().catch(async (error: unknown) => {
          await uploads.remove(name).catch(() => {});
          throw error;
        });
      }
      current = name;
      hasSaved = true;
    },
    async close(): Promise<void> {
      const older = names.find((name) => name !== current && taken.has(name));
      // It only takes up storage, so failing to delete it is no failure.
      if (hasSaved && older) await uploads.remove(older).catch(() => {});
    },
  };
  return store;
}
