// Drives a job through the real engine, with a scripted model in place of a provider.
import { systemClock } from '../../src/basics/time.js';
import { Engine } from '../../src/engine/engine.js';
import { takeOn } from '../../src/engine/intake.js';
import { allItems, emptyLedger, pruneReplies } from '../../src/engine/ledger.js';
import type { Model, Prompt } from '../../src/engine/model.js';
import type { Reply } from '../../src/engine/provider.js';
import type { Failure } from '../../src/engine/steps.js';
import type { Job } from '../../src/jobs/job.js';

export type Seen = Prompt & { id: string; model: string };

/** A model whose request body is the prompt itself. Hand it to the job through `context.models`. */
export function benchModel(id = 'bench'): Model {
  return {
    account: 'bench',
    id,
    price: { input: 1, output: 5 },
    maxOutputTokens: 128_000,
    encode: (prompt) => ({
      endpoint: '/bench',
      body: JSON.stringify({ ...prompt, model: id }),
      maxTokens: prompt.maxTokens,
    }),
  };
}

function replyFrom(answer: unknown): Reply {
  if (typeof answer === 'object' && answer !== null && 'kind' in answer) return answer as Reply;
  return { kind: 'answer', text: typeof answer === 'string' ? answer : JSON.stringify(answer) };
}

/**
 * One submit and its collects. `answer` returns text, an object to send as JSON, or a `Reply` (anything with `kind`).
 * Pass the `ledger` of an earlier call to run a later night.
 */
export async function runJob(
  job: Job,
  answer: (request: Seen) => unknown,
  { ledger = emptyLedger(), maxCost = 1e6 } = {},
) {
  const requests: Seen[] = [];
  const failed: (Failure & { key: string })[] = [];
  const { tasks, optional = [], obsolete = [], answered } = await job.gather([...allItems(ledger)]);
  const name = [...tasks, ...optional, ...allItems(ledger)][0]?.job ?? '';
  takeOn(
    ledger,
    { jobs: [name], anyAnswered: !!answered, tasks, optional, obsolete: obsolete.map((key) => ({ job: name, key })) },
    maxCost,
  );

  const engine = new Engine({
    ledger,
    workers: new Map([[name, job]]),
    dry: false,
    clock: systemClock,
    maxBatchSize: 1000,
    graceMilliseconds: 0,
    connect: async () => ({
      kind: 'direct',
      concurrency: 1,
      async call({ id, body }) {
        const request = { ...JSON.parse(body), id };
        requests.push(request);
        const reply = replyFrom(await answer(request));
        return { id, reply, line: JSON.stringify({ custom_id: id, reply }) };
      },
    }),
    save: async () => {},
    approve: async () => {},
    warn() {},
    created() {},
    sent() {},
    read() {},
    finished: ({ key }, { failure }) => void (failure && failed.push({ key, ...failure })),
  });
  let rounds = 0;
  while (await engine.advance()) rounds += 1;
  const files = [...allItems(ledger)].length === 0 ? ((await job.conclude?.()) ?? []) : [];
  const kept = new Set(job.keeps?.());
  pruneReplies(ledger, (id) => kept.has(id));
  return { requests, rounds, failed, files, ledger, errors: engine.errors };
}
