import { hash } from 'node:crypto';
import { OffpeakError } from '../basics/errors.js';
import type { ActionsApi, Artifact } from './actions-api.js';
import { TRUSTED_EVENTS } from './trust.js';

export const SIZE_LIMIT = 50 * 1000 * 1000;
const LABEL = /^offpeak save (\d{1,15})\n/;
const LABEL_LENGTH = 32;
const DOWNLOADS = 2;

/** One save. */
export interface Copy {
  artifact: Artifact;
  /** Counts saves, since GitHub's times go only to the second and its ids promise no order. */
  sequence: number;
  state: Buffer;
}

/** The state artifacts of one branch, as far as they can be trusted. */
export interface Shelf {
  /** From this repository and branch, newest first. Their events have yet to be checked. */
  list(): Promise<Artifact[]>;
  isTrusted(artifact: Artifact): Promise<boolean>;
  newest(listed: Artifact[]): Promise<Copy | undefined>;
}

export function labelled(sequence: number, state: Buffer): Buffer {
  return Buffer.concat([Buffer.from(`offpeak save ${sequence}\n`), state]);
}

export function openShelf(api: ActionsApi, place: { names: string[]; branch: string; afresh: string }): Shelf {
  const events = new Map<number, string | undefined>();

  /** A fork's run stores its artifacts here too, under any name, and its branch may be called `main`. */
  function isFromHere({ name, expired, workflow_run: run }: Artifact): boolean {
    const isOurRepository = run?.repository_id !== undefined && run.head_repository_id === run.repository_id;
    return isOurRepository && run.head_branch === place.branch && !expired && place.names.includes(name);
  }

  async function isTrusted({ workflow_run: run }: Artifact): Promise<boolean> {
    if (run?.id === undefined) return false;
    if (!events.has(run.id)) events.set(run.id, (await api.run(run.id))?.event);
    return TRUSTED_EVENTS.includes(events.get(run.id) ?? '');
  }

  async function open(artifact: Artifact): Promise<Copy> {
    const damaged = (why: string): OffpeakError =>
      new OffpeakError(
        'state-damaged',
        `The state in artifact ${artifact.name} of run ${artifact.workflow_run?.id} is damaged: ${why}. Nothing was overwritten. ${place.afresh}`,
      );
    if (artifact.size_in_bytes > SIZE_LIMIT + LABEL_LENGTH) throw damaged('it is larger than 50 MB');
    for (let tries = 1; tries <= DOWNLOADS; tries++) {
      const bytes = await api.download(artifact.id, SIZE_LIMIT + LABEL_LENGTH);
      if (artifact.digest && artifact.digest !== `sha256:${hash('sha256', bytes)}`) continue;
      const label = LABEL.exec(bytes.toString('latin1', 0, LABEL_LENGTH));
      if (!label) throw damaged('Offpeak did not write it');
      return { artifact, sequence: Number(label[1]), state: bytes.subarray(label[0].length) };
    }
    throw damaged('it does not match its digest');
  }

  return {
    isTrusted,
    async list(): Promise<Artifact[]> {
      const listed = (await Promise.all(place.names.map((name) => api.list(name)))).flat().filter(isFromHere);
      return listed.sort((one, other) => (other.created_at ?? 0) - (one.created_at ?? 0) || other.id - one.id);
    },
    async newest(listed): Promise<Copy | undefined> {
      let best: Copy | undefined;
      for (const artifact of listed) {
        if (best && artifact.created_at !== best.artifact.created_at) break;
        const copy = (await isTrusted(artifact)) ? await open(artifact) : undefined;
        if (copy && copy.sequence > (best?.sequence ?? -1)) best = copy;
      }
      return best;
    },
  };
}
