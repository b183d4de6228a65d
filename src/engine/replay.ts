import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Json } from '../basics/json.js';
import { type Asking, asking, askingRaw, follow, type Knowledge, type Want } from './asking.js';
import { type Asked, type Item, requestsOf } from './ledger.js';
import { AskError, type Failure, type Outcome, type Steps, type Worker } from './steps.js';

export interface Wanted {
  step: string;
  asked: Asked;
  want: Want;
}

export type Replayed =
  { is: 'finished'; outcome: Outcome } | { is: 'suspended'; wanted: Wanted[] } | { is: 'crashed'; error: unknown };

/** A new one each time: a shared promise would keep every suspended job alive. */
function never<Value>(): Promise<Value> {
  return new Promise(() => {});
}

/** A step's name comes from a job, and must not be `__proto__` or the like when it is used as a key. */
function keyOf(step: string): string {
  return step in Object.prototype || step.startsWith('$') ? `$${step}` : step;
}

export function journal(item: Item, step: string, asked: Asked): void {
  item.asked ??= {};
  item.asked[keyOf(step)] = asked;
}

/**
 * Runs an item from the top until it ends, or until it is suspended and nothing that could lead to a further question
 * is still under way. In a dry run, side effects suspend it too.
 */
export function replay(item: Item, worker: Worker, known: Knowledge, dry: boolean): Promise<Replayed> {
  return new Promise((resolve) => {
    const wanted: Wanted[] = [];
    const names = new Set<string>();
    let failure: Failure | undefined;
    let ending: Replayed | undefined;
    let isSuspended = false;
    let isOver = false;
    let underWay = 0;
    let events = 0;

    /** After each event: ends the replay unless another event follows. */
    async function endWhenQuiet(): Promise<void> {
      const event = ++events;
      if (underWay > 0 || !(ending || isSuspended)) return;
      if (!ending) await (worker.quietMilliseconds ? pause(worker.quietMilliseconds) : nextTurn());
      if (event !== events) return;
      isOver = true;
      // One question's failure must not end an item whose other questions have yet to come back.
      const isCutShort = isSuspended && ending?.is === 'finished' && ending.outcome.failure !== undefined;
      resolve(ending && !isCutShort ? ending : { is: 'suspended', wanted });
    }

    function suspend<Value>(): Promise<Value> {
      isSuspended = true;
      void endWhenQuiet();
      return never();
    }

    function claim(step: string): void {
      if (names.has(step)) throw new Error(`The step "${step}" is used twice in one item. Give each its own name.`);
      names.add(step);
    }

    async function put<Value>(step: string, question: Asking<Value>): Promise<Value> {
      if (isOver) return never();
      claim(`ask ${step}`);
      const standing = follow(question, item.asked?.[keyOf(step)], known);
      const { asked } = standing;
      if (standing.is === 'wanted') wanted.push({ step, asked, want: standing.want });
      else journal(item, step, asked);
      if (standing.is === 'wanted' || standing.is === 'in-flight') return suspend();

      if (standing.is === 'answered') return standing.value;
      failure ??= standing.failure;
      throw new AskError(standing.failure, standing.line || undefined);
    }

    const steps: Steps = {
      ask: (step, question) => put(step, asking(item, question)),
      askRaw: (step, question) => put(step, askingRaw(item, question)),
      during(work) {
        underWay += 1;
        events += 1;
        return work.finally(() => {
          underWay -= 1;
          void endWhenQuiet();
        });
      },
      async once<Value extends Json>(step: string, action: () => Promise<Value>): Promise<Value> {
        if (isOver) return never();
        claim(`once ${step}`);
        const key = keyOf(step);
        if (!item.done || !(key in item.done)) {
          if (dry) return suspend();
          const record = (value: Value): void => {
            // The first run sees what every replay will see: the value as JSON keeps it.
            item.done = { ...item.done, [key]: JSON.parse(JSON.stringify(value) ?? 'null') };
          };
          await steps.during(Promise.resolve().then(action).then(record));
        }
        return structuredClone(item.done?.[key]) as Value;
      },
    };

    async function run(): Promise<Replayed> {
      const billed = (): string[] => requestsOf(item).filter((id) => known.replies.get(id)?.kind !== 'fault');
      try {
        const value = await worker.run(item, steps);
        return { is: 'finished', outcome: { value, failure, requests: billed() } };
      } catch (error) {
        if (!(error instanceof AskError)) return { is: 'crashed', error };
        const { reason, message } = error;
        return { is: 'finished', outcome: { failure: { reason, message }, requests: billed() } };
      }
    }

    void run().then((result) => {
      ending = result;
      return endWhenQuiet();
    });
  });
}
