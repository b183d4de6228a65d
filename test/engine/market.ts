// A provider in memory that bills, fails and serves strangers as a simulation tells it to.
import { costOf } from '../../src/engine/money.js';
import { type BatchProvider, ProviderError, type Reply, type Request, type Result } from '../../src/engine/provider.js';

export const PRICE = { input: 1, output: 5 };

export const FATES = ['fine', 'overloaded', 'invalid', 'no-credit', 'cut', 'garbled', 'refused'] as const;
export const CREATES = ['fine', 'reply lost', 'never made', 'busy', 'queue full'] as const;
export const DOWNLOADS = ['fine', 'short', 'broken'] as const;

/** What goes wrong, each list in turn. When a list runs out, things go well. */
export interface Luck {
  fates: (typeof FATES)[number][];
  creates: (typeof CREATES)[number][];
  downloads: (typeof DOWNLOADS)[number][];
}

interface Held {
  id: string;
  tag?: string;
  createdAt: number;
  requests: Request[];
  /** The submit that pays. Absent for somebody else's batch. */
  payer?: number;
  results?: Result[];
  removed?: boolean;
}

const REPLIES: Record<(typeof FATES)[number], (question: string) => Reply> = {
  fine: (question) => ({ kind: 'answer', text: `answer to ${question}` }),
  garbled: () => ({ kind: 'answer', text: 'noise' }),
  cut: () => ({ kind: 'cut' }),
  refused: () => ({ kind: 'refused', message: 'No.' }),
  overloaded: () => ({ kind: 'fault', cause: 'transient', message: 'Overloaded.' }),
  invalid: () => ({ kind: 'fault', cause: 'invalid', message: 'Too long.' }),
  'no-credit': () => ({ kind: 'fault', cause: 'no-credit', message: 'No credit.' }),
};

export function market(luck: Luck, keepsTags: boolean, now: () => number) {
  const batches: Held[] = [];
  const bills: { id: string; question: string; fate: string; payer: number; dollars: number }[] = [];
  const trespasses: string[] = [];

  function answer({ id, body, maxTokens }: Request, payer: number | undefined): Result {
    const question = JSON.parse(body).user;
    const fate = (payer !== undefined && luck.fates.shift()) || 'fine';
    const reply = REPLIES[fate](question);
    if (reply.kind === 'fault') return { id, reply, line: '' };
    // Most answers run to their limit, which is the hardest case for a budget.
    const usage = { input: body.length, output: bills.length % 3 === 0 ? 10 : maxTokens };
    if (payer !== undefined) bills.push({ id, question, fate, payer, dollars: costOf(usage, PRICE) });
    return { id, reply, usage, line: '' };
  }

  function hold(batch: Omit<Held, 'id' | 'createdAt'>) {
    batches.push({ ...batch, id: `batch_${batches.length}`, createdAt: now() });
    return `batch_${batches.length - 1}`;
  }

  const find = (id: string) => batches.find((batch) => batch.id === id && !batch.removed);

  /** `effect` is called around everything that a crash could interrupt. */
  function provider(effect: () => void, payerOf: (tag: string) => number): BatchProvider {
    return {
      kind: 'batch',
      limits: { requests: 100, bytes: 1e6 },
      keepsTags,
      async create({ tag, requests }) {
        effect();
        const fate = luck.creates.shift() ?? 'fine';
        if (fate === 'busy' || fate === 'queue full')
          throw new ProviderError(fate === 'busy' ? 'busy' : 'queue-full', fate);
        // A stranger's batch of the same size at the same moment is the one most easily taken for ours.
        if (fate !== 'fine') hold({ requests: requests.map((request, nth) => ({ ...request, id: `theirs${nth}` })) });
        const id = fate === 'never made' ? '' : hold({ tag, requests, payer: payerOf(tag) });
        effect();
        if (fate !== 'fine') throw new ProviderError('unclear', fate);
        return id;
      },
      async list(since) {
        effect();
        return batches
          .filter(({ createdAt, removed }) => createdAt >= since && !removed)
          .map(({ id, createdAt, requests, tag }) => ({
            id,
            createdAt,
            size: requests.length,
            ...(keepsTags && { tag }),
          }));
      },
      async check(id) {
        effect();
        const batch = find(id);
        const results = batch?.results;
        if (!results) return { status: batch ? 'running' : 'gone' };
        return {
          status: 'ended',
          expected: results.length,
          async *results() {
            const fate = luck.downloads.shift() ?? 'fine';
            yield structuredClone(fate === 'fine' ? results : results.slice(1));
            if (fate === 'broken') throw new ProviderError('unclear', 'The download broke.');
          },
        };
      },
      async cancel(id) {
        trespasses.push(id);
      },
      async remove(id, what) {
        effect();
        const batch = find(id);
        if (batch && batch.payer === undefined) trespasses.push(id);
        if (batch && what === 'everything') batch.removed = true;
      },
    };
  }

  return {
    provider,
    bills,
    trespasses,
    /** Ends every `nth` batch that is still running. */
    end(nth = 1) {
      for (const [index, batch] of batches.filter(({ results }) => !results).entries()) {
        if (index % nth === 0) batch.results = batch.requests.map((request) => answer(request, batch.payer));
      }
    },
  };
}
