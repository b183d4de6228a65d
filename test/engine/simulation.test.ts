import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { EngineParts } from '../../src/engine/engine.js';
import type { BatchProvider } from '../../src/engine/provider.js';
import { type Bug, simulate, storyArbitrary } from './simulation.js';

const seed = Number(process.env.SIMULATION_SEED ?? 1);
const numRuns = Number(process.env.SIMULATION_RUNS ?? 300);

test(
  'every item ends answered or reported, nothing is bought twice, and no night passes its budget',
  { timeout: 0 },
  () =>
    fc.assert(
      fc.asyncProperty(storyArbitrary, async (story) => void expect(await simulate(story)).toEqual([])),
      { seed, numRuns },
    ),
);

const inProvider =
  (change: (provider: BatchProvider) => Partial<BatchProvider>): Bug =>
  ({ connect }: EngineParts) => ({
    async connect(account) {
      const provider = (await connect(account)) as BatchProvider;
      return { ...provider, ...change(provider) };
    },
  });

test.each<[string, string, Bug]>([
  [
    'a create with no saved intent',
    'paid twice',
    ({ ledger, save }) => ({ save: async () => (ledger.shipments.batches.every(({ id }) => id) ? save() : undefined) }),
  ],
  ['no search after an unclear create', 'paid twice', inProvider(() => ({ list: async () => [] }))],
  [
    'a create that is retried blindly',
    'paid twice',
    inProvider(({ create }) => ({ create: (batch) => create(batch).catch(() => create(batch)) })),
  ],
  [
    'a short download that is trusted',
    'paid twice',
    inProvider(({ check }) => ({ check: async (id) => ({ ...(await check(id)), expected: 0 }) })),
  ],
  [
    'answers that are not stored',
    'lost',
    ({ ledger }) => ({
      read({ results }) {
        for (const { id } of results) ledger.replies.set(id, { kind: 'fault', cause: 'invalid', message: '' });
      },
    }),
  ],
  ['waiting work that is forgotten', 'lost', ({ ledger }) => ({ sent: () => ledger.items.clear() })],
  [
    'spending that is not settled',
    'over budget',
    ({ ledger }) => ({
      read() {
        for (const budget of ledger.budgets) budget.spent = 0;
      },
    }),
  ],
])('the simulation catches %s', async (_, broken, bug) => {
  const holds = fc.asyncProperty(storyArbitrary, async (story) =>
    (await simulate(story, bug)).every((problem) => !problem.startsWith(broken)),
  );
  const { failed, errorInstance } = await fc.check(holds, { seed, numRuns: 200, endOnFailure: true });
  expect([failed, String(errorInstance)]).toEqual([true, expect.stringContaining('returning false')]);
});
