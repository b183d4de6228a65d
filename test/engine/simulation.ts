// Nights of submits and collects on the real engine, with faults, crashes and re-runs at random points.
import fc from 'fast-check';
import { Engine, type EngineParts } from '../../src/engine/engine.js';
import { takeOn } from '../../src/engine/intake.js';
import { allItems, emptyLedger, type Ledger, pruneReplies } from '../../src/engine/ledger.js';
import type { Model } from '../../src/engine/model.js';
import type { Outcome, Steps, Worker } from '../../src/engine/steps.js';
import { markErased } from '../../src/engine/strays.js';
import { fakeClock } from '../support/clock.js';
import { CREATES, DOWNLOADS, FATES, type Luck, market, PRICE } from './market.js';

const sometimes = <Value>(values: readonly Value[], maxLength: number) =>
  fc.array(fc.oneof(fc.constant(values[0]), fc.constantFrom(...values)), { maxLength, size: 'max' });

const runArbitrary = fc.record({
  /** The process dies at this effect: before or after a save, or around a call to the provider. */
  diesAt: fc.option(fc.nat(12), { freq: 2, nil: undefined }),
  isRerun: fc.constantFrom(false, false, false, true),
  endsEvery: fc.constantFrom(1, 1, 2, 99),
});

export const storyArbitrary = fc.record({
  keepsTags: fc.boolean(),
  maxCost: fc.constantFrom(0.025, 0.05, 1),
  maxBatchSize: fc.constantFrom(1, 2, 100),
  luck: fc.record({ fates: sometimes(FATES, 25), creates: sometimes(CREATES, 8), downloads: sometimes(DOWNLOADS, 6) }),
  nights: fc.array(
    fc.record({
      /** How many follow-up questions each new item asks. */
      items: fc.array(fc.nat(2), { maxLength: 5 }),
      /** The prompt changes while work is under way. */
      changesPrompt: fc.boolean(),
      runs: fc.array(runArbitrary, { minLength: 1, maxLength: 4 }),
    }),
    { minLength: 1, maxLength: 4 },
  ),
});

export type Story = typeof storyArbitrary extends fc.Arbitrary<infer Value> ? Value : never;

/** Breaks the engine from outside, to show that the simulation notices. */
export type Bug = (parts: EngineParts) => Partial<EngineParts>;

interface Saved {
  ledger: Ledger;
  /** The checkpoint: how many of the items there are have been taken on. */
  taken: number;
  outcomes: Map<string, Outcome<string[]>>;
  /** The night of each budget. */
  payers: Record<string, number>;
}

const model: Model = {
  account: 'market',
  id: 'model',
  price: PRICE,
  maxOutputTokens: 4000,
  encode: (prompt) => ({ endpoint: '/ask', body: JSON.stringify(prompt), maxTokens: prompt.maxTokens }),
};

const questionsOf = (key: string, followUps: number) =>
  ['first', 'a', 'b'].slice(0, followUps + 1).map((step) => `${key} ${step}`);

function workerFor(state: Saved, system: string): Worker<string[]> {
  function ask(steps: Steps, user: string) {
    const read = ({ text }: { text: string }) => {
      if (!text.startsWith('answer')) throw new Error('Not an answer.');
      return text;
    };
    return steps.ask(user, { model, system, user, label: 'item', maxTokens: 1000, read });
  }
  return {
    async run({ key, input }, steps) {
      const [first, ...rest] = questionsOf(key, Number(input));
      return [await ask(steps, first), ...(await Promise.all(rest.map((question) => ask(steps, question))))];
    },
    settle: ({ key }, outcome) => void state.outcomes.set(key, outcome),
  };
}

/** Plays the story, lets calm nights finish the work, and returns each promise that was broken. */
export async function simulate(story: Story, bug?: Bug): Promise<string[]> {
  const clock = fakeClock(0);
  const luck: Luck = structuredClone(story.luck);
  const world = market(luck, story.keepsTags, clock.now);
  const items: number[] = [];
  let saved: Saved = { ledger: emptyLedger(), taken: 0, outcomes: new Map(), payers: {} };
  let system = 'prompt';
  let night = 0;

  async function run(isSubmit: boolean, diesAt = Infinity) {
    const state = structuredClone(saved);
    const { ledger } = state;
    let effects = 0;
    const effect = () => {
      if (effects++ >= diesAt) throw new Error('dead');
    };
    const payerOf = (tag: string) =>
      state.payers[ledger.shipments.batches.find((batch) => batch.tag === tag)?.budget ?? ''];
    const provider = world.provider(effect, payerOf);
    const ignore = () => {};
    const parts: EngineParts = {
      ...{ ledger, clock, dry: false, maxBatchSize: story.maxBatchSize, graceMilliseconds: 30_000 },
      ...{ warn: ignore, created: ignore, sent: ignore, read: ignore, finished: ignore, approve: async () => {} },
      workers: new Map([['job', workerFor(state, system) as Worker]]),
      connect: async () => provider,
      async save() {
        effect();
        pruneReplies(ledger, () => false);
        saved = structuredClone(state);
        effect();
      },
    };
    const engine = new Engine({ ...parts, ...bug?.(parts) });
    try {
      if (isSubmit) {
        const tasks = items.map((input, index) => ({ job: 'job', key: `item${index}`, input })).slice(state.taken);
        takeOn(ledger, { jobs: ['job'], tasks, optional: [], obsolete: [], anyAnswered: false }, story.maxCost);
        state.payers[ledger.budgets.at(-1)?.id ?? ''] = night;
        state.taken = items.length;
      } else await engine.receive();
      while ((await engine.advance()) && !isSubmit);
      engine.close();
      await parts.save();
      await engine.cleanUp();
      await parts.save();
    } catch (error) {
      if (!String(error).includes('dead')) throw error;
    }
  }

  for (const { items: added, changesPrompt, runs } of story.nights) {
    night += 1;
    items.push(...added);
    // A prompt that changes while a dropped attempt's batch is unread asks new questions, which is no second purchase.
    if (changesPrompt && !saved.ledger.shipments.erased) system = `prompt ${night}`;
    for (const [index, { diesAt, isRerun, endsEvery }] of runs.entries()) {
      const [before, start] = [structuredClone(saved), clock.now()];
      await run(index === 0, diesAt);
      clock.pass(0.5);
      if (isRerun) {
        world.end(endsEvery);
        saved = before;
        markErased(saved.ledger.shipments, start, clock.now());
        await run(index === 0);
      }
      clock.pass(1.5);
      world.end(endsEvery);
    }
    clock.pass(16);
  }

  const isBusy = () => saved.taken < items.length || !allItems(saved.ledger).next().done;
  for (let calm = 0; calm < 40 && isBusy(); calm++) {
    night += 1;
    for (let index = 0; index < 6; index++) {
      await run(index === 0);
      clock.pass(4);
      world.end();
    }
  }
  clock.pass(24 * 8);
  await run(false);
  return [
    ...unaccounted(items, saved, world.bills),
    ...overspent(story.maxCost, world.bills),
    ...world.trespasses.map((id) => `touched ${id}`),
  ];
}

type Bills = ReturnType<typeof market>['bills'];

function* unaccounted(items: number[], { outcomes }: Saved, bills: Bills) {
  const good = bills.filter(({ fate }) => fate === 'fine').map(({ question }) => question);
  for (const list of [good, bills.map(({ id }) => id)]) {
    for (const [index, entry] of list.entries()) if (list.indexOf(entry) < index) yield `paid twice: ${entry}`;
  }
  for (const [index, followUps] of items.entries()) {
    const outcome = outcomes.get(`item${index}`);
    const questions = questionsOf(`item${index}`, followUps);
    const isRight = String(outcome?.value) === String(questions.map((question) => `answer to ${question}`));
    if (isRight) continue;
    if (!outcome?.failure) yield `lost: item${index} was neither answered nor reported`;
    else if (questions.every((question) => good.includes(question)))
      yield `lost: item${index} failed with every answer paid for`;
  }
}

function* overspent(maxCost: number, bills: Bills) {
  for (const payer of new Set(bills.map((bill) => bill.payer))) {
    const spent = bills.reduce((sum, bill) => sum + (bill.payer === payer ? bill.dollars : 0), 0);
    if (spent > maxCost + 1e-9) yield `over budget: night ${payer} cost ${spent}`;
  }
}
