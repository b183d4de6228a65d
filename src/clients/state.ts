import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import type { Clock } from '../basics/time.js';
import type { Shipments } from '../engine/shipments.js';
import { folderStore } from '../stores/folder.js';
import { AnswerLog } from './answer-log.js';

/** Covers the answer files too. */
const FORMAT = 1;

/** What a client knows of its batches and answers. */
export interface State {
  salt: string;
  shipments: Shipments;
  /** Absent when nothing is stored. */
  answers?: AnswerLog;
  save(): Promise<void>;
  close(): Promise<void>;
}

function fresh(): Pick<State, 'salt' | 'shipments'> {
  return { salt: randomUUID(), shipments: { batches: [], read: [], passedOver: [], throttles: [], failedCreates: 0 } };
}

export function unsavedState(): State {
  return { ...fresh(), save: async () => {}, close: async () => {} };
}

/** Locks the state called `name` in `folder`. */
export async function openState(folder: string, name: string, clock: Clock): Promise<State> {
  const explain = (cause: unknown): never => {
    if (cause instanceof OffpeakError) throw cause;
    const message = `The state in ${folder} cannot be read or written, so nothing more is sent: ${messageOf(cause)}`;
    throw new OffpeakError('state-unreachable', message, { cause });
  };
  const store = await folderStore({ folder, name, readOnly: false }).catch(explain);
  try {
    const saved = await store.load();
    const { salt, shipments } = saved
      ? (await import('./saved-state.js')).decode(saved, FORMAT, join(folder, name))
      : fresh();
    const answers = await AnswerLog.open(join(folder, `${name}.answers`), clock.now());
    async function save(): Promise<void> {
      // Answers first: a batch may leave the saved state only once they are safe.
      answers.flush(clock.now());
      await store.save(Buffer.from(JSON.stringify({ format: FORMAT, salt, shipments })));
    }
    return { salt, shipments, answers, save: () => save().catch(explain), close: () => store.close() };
  } catch (error) {
    await store.close();
    return explain(error);
  }
}
