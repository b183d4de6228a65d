import { messageOf, OffpeakError } from '../basics/errors.js';
import { sentence } from '../basics/plain-text.js';
import { type Clock, DAY, MINUTE, SECOND, systemClock } from '../basics/time.js';
import type { Span, Store } from '../engine/store.js';
import { type Artifact, actionsApi, type GitHubAccess } from './actions-api.js';
import { spansDropped } from './reruns.js';
import { labelled, openShelf, SIZE_LIMIT } from './shelf.js';
import { runUploads, type Uploads } from './uploads.js';

const REFRESH_AFTER = 7 * DAY;
const UPLOAD_WAITS = [SECOND, 5 * SECOND];
/** The artifact library retries a 5xx for longer than this by itself. */
const UPLOADS_TRIED_FOR = MINUTE;
const RIVAL_YIELDS_WITHIN = 5 * SECOND;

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

function unsaved(cause: unknown): OffpeakError {
  const message = `The state could not be saved as a workflow artifact: ${sentence(messageOf(cause))} Nothing is bought while that lasts, and no paid answer is lost.`;
  return new OffpeakError('state-unreachable', message, { cause });
}

/**
 * State as workflow artifacts. A run may use a name once, and cannot replace an artifact, so two names are used in
 * turn: at every moment one whole copy exists. The third is a spare, since an upload that breaks off may hold its name
 * for the rest of the run, unlisted and past deleting.
 */
export function artifactStore(options: ArtifactOptions, uploads: Uploads = runUploads(options.tempDir)): Store {
  const { branch, runId, clock } = options;
  const names = ['a', 'b', 'c'].map((letter) => `${options.name}-${letter}`);
  const afresh = `To start afresh, delete the repository's workflow artifacts named ${options.name}-a, -b and -c; docs/troubleshooting.md has a command for that.`;
  const api = actionsApi(options.github, clock);
  const shelf = openShelf(api, { names, branch, afresh });
  const known = new Set<number | undefined>();
  /** The names that this run has taken, and the one among them that holds the newest state. */
  const taken = new Set<string>();
  let current: string | undefined;
  /** Names whose upload broke off, so that an artifact of ours may be there under an id that we never learnt. */
  const unsure = new Set<string>();
  /** Names that GitHub has refused as taken. */
  const refused = new Set<string>();
  let copies: Artifact[] = [];
  let sequence = 0;
  let hasSaved = false;

  /** Another run's save since `load`, and whether it was made after every save that this run knows. */
  async function findRival(): Promise<{ run: number | undefined; isLatest: boolean } | undefined> {
    const listed = await shelf.list();
    const isOurs = ({ id, name, workflow_run: run }: Artifact): boolean =>
      known.has(id) || (run?.id === runId && unsure.has(name));
    for (const [index, artifact] of listed.entries()) {
      if (isOurs(artifact) || !(await shelf.isTrusted(artifact))) continue;
      return { run: artifact.workflow_run?.id, isLatest: !listed.slice(0, index).some(isOurs) };
    }
    return undefined;
  }

  /** A rival that came after a save of ours takes its own back once it sees that, so it is given the time. */
  async function refuseIfOvertaken(hasUploaded: boolean): Promise<void> {
    let rival = await findRival();
    if (hasUploaded && rival?.isLatest) rival = await clock.sleep(RIVAL_YIELDS_WITHIN).then(findRival);
    if (!rival) return;
    throw new OffpeakError(
      'state-conflict',
      `Run ${rival.run} saved newer state while this one was working, so this one stopped and overwrote nothing. Put the workflows in one concurrency group, or give each its own state-name.`,
    );
  }

  /** Returns the name that it used. */
  async function upload(bytes: Buffer): Promise<string> {
    const waits = [...UPLOAD_WAITS];
    const deadline = clock.now() + UPLOADS_TRIED_FOR;
    let cause: unknown = new Error('GitHub refuses every name as taken.');
    for (;;) {
      const name = names.find((other) => other !== current && !refused.has(other));
      if (name === undefined) throw unsaved(cause);
      await refuseIfOvertaken(hasSaved);
      try {
        if (taken.has(name)) await uploads.remove(name);
        taken.add(name);
        known.add(await uploads.upload(name, bytes));
        unsure.delete(name);
        return name;
      } catch (error) {
        cause = error;
      }
      if (/\(409\)/.test(messageOf(cause))) {
        // It may be another job's, so it is not ours to delete.
        taken.delete(name);
        refused.add(name);
        continue;
      }
      unsure.add(name);
      const wait = waits.shift();
      if (wait === undefined || clock.now() > deadline) throw unsaved(cause);
      await clock.sleep(wait);
    }
  }

  const store: Store = {
    afresh,
    limit: SIZE_LIMIT,
    refreshAfter: REFRESH_AFTER,
    async load(): Promise<Buffer | undefined> {
      copies = await shelf.list();
      for (const { id, name, workflow_run: run } of copies) {
        known.add(id);
        if (run?.id === runId) taken.add(name);
      }
      const copy = await shelf.newest(copies);
      if (!copy) return undefined;
      const { name, workflow_run: run, created_at: created, expires_at: expires } = copy.artifact;
      sequence = copy.sequence;
      current = run?.id === runId ? name : undefined;
      // A repository may keep artifacts for as little as a day.
      if (created && expires) store.refreshAfter = Math.min(REFRESH_AFTER, (expires - created) / 4);
      return copy.state;
    },
    async save(state): Promise<void> {
      const name = await upload(labelled(++sequence, state));
      // Two runs may have passed the check together. Neither has bought anything yet, so the later one yields.
      if (!hasSaved) {
        await refuseIfOvertaken(true).catch(async (error: unknown) => {
          await uploads.remove(name).catch(() => {});
          throw error;
        });
      }
      current = name;
      hasSaved = true;
    },
    async losses(after): Promise<Span[]> {
      const workflow = (await api.run(runId))?.workflow_id;
      return workflow === undefined ? [] : spansDropped(await api.runs(workflow, branch), copies, after);
    },
    async close(): Promise<void> {
      const older = hasSaved ? [...taken].filter((name) => name !== current) : [];
      // They only take up storage, so failing to delete one is no failure.
      for (const name of older) await uploads.remove(name).catch(() => {});
    },
  };
  return store;
}
