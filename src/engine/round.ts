import { messageOf, OffpeakError } from '../basics/errors.js';
import type { Knowledge, Want } from './asking.js';
import { budgetOf, freeMoney, tally } from './budget.js';
import { holdsPaidAnswer, type Item, type Ledger, removeItem } from './ledger.js';
import { costOf, likelyUsage } from './money.js';
import { journal, type Replayed, replay, type Wanted } from './replay.js';
import { requestsInFlight } from './shipments.js';
import type { Outcome, Worker } from './steps.js';

const AT_ONCE = 32;
const MAX_CRASHES = 3;
const CANCELLED: Outcome = { failure: { reason: 'cancelled', message: 'It was cancelled.' }, requests: [] };

/** What replaying works with. It lasts for one run. */
export interface Desk {
  ledger: Ledger;
  /** Items of a job with no worker are left as they are. */
  workers: ReadonlyMap<string, Worker>;
  dry: boolean;
  /** Items and jobs that threw, and rest until the next run. */
  resting: Set<Item | string>;
  finished(item: Item, outcome: Outcome): void;
  crashed(item: Item, error: unknown): void;
}

export interface Round {
  /** The requests that fit their budgets, each once, follow-ups first. They are in their items' journals. */
  chosen: Want[];
  /** How many requests were wanted, whether they fit or not. */
  wanted: number;
  /** The distinct requests that do not fit: how many, and their likely and highest cost. */
  waiting: { requests: number; expected: number; ceiling: number };
  /** After state was lost, the requests that do not fit, since a lost attempt may have paid for any of them. */
  unfunded: Wanted[];
  /** The cheapest request that even its whole budget could not pay for. */
  unaffordable?: Want;
}

function stageOf(item: Item): 'follow-up' | 'new' | 'optional' {
  if (item.asked) return 'follow-up';
  return item.optional ? 'optional' : 'new';
}

/** The jobs take turns, a handful of items at a time, so that none uses up the budget before the others have begun. */
function* handfuls(
  desk: Desk,
  queues: Map<string, Item[]>,
  isDue: (item: Item) => boolean,
): Generator<[Worker, Item[]]> {
  const rest = new Map([...queues].map(([job, items]) => [job, items.values()]));
  while (rest.size > 0) {
    for (const [job, items] of rest) {
      const worker = desk.resting.has(job) ? undefined : desk.workers.get(job);
      const handful: Item[] = [];
      // An array's iterator stays open after `break`, so the next turn goes on from here.
      for (const item of worker ? items : []) {
        if (isDue(item) && handful.push(item) === (worker?.concurrency ?? AT_ONCE)) break;
      }
      if (worker && handful.length > 0) yield [worker, handful];
      else rest.delete(job);
    }
  }
}

function finish(desk: Desk, worker: Worker, item: Item, outcome: Outcome): void {
  worker.settle(item, outcome);
  removeItem(desk.ledger, item);
  const budget = budgetOf(desk.ledger, item.budget);
  if (budget) tally(budget, outcome);
  desk.finished(item, outcome);
}

/** An expected error is about the job's set-up, and stops the job. Any other is about this item, which gets a few runs. */
function crash(desk: Desk, worker: Worker, item: Item, error: unknown): void {
  if (!(error instanceof OffpeakError)) item.crashes = (item.crashes ?? 0) + 1;
  desk.resting.add(error instanceof OffpeakError ? item.job : item);
  if ((item.crashes ?? 0) < MAX_CRASHES) desk.crashed(item, error);
  else finish(desk, worker, item, { failure: { reason: 'error', message: messageOf(error) }, requests: [] });
}

function stop(desk: Desk, worker: Worker, item: Item): void {
  if (holdsPaidAnswer(desk.ledger, item)) item.needs = 0;
  else finish(desk, worker, item, CANCELLED);
}

/** Lets items that were waiting for money go on with answers that turned up without it. */
export function takeUpAnswered({ replies }: Ledger, unfunded: Wanted[]): void {
  for (const { step, asked, want } of unfunded) {
    if ((replies.get(want.id)?.kind ?? 'fault') === 'fault') continue;
    journal(want.item, step, asked);
    want.item.needs = undefined;
  }
}

/** Runs every item that can move on, settles those that end, and picks the requests to send within each budget. */
export async function playRound(desk: Desk): Promise<Round> {
  const { ledger } = desk;
  const limitOf = (budget: string): number => budgetOf(ledger, budget)?.limit ?? 0;
  const known: Knowledge = { replies: ledger.replies, inFlight: requestsInFlight(ledger.shipments), limitOf };
  const free = freeMoney(ledger);
  const chosen = new Map<string, Want>();
  const round: Round = { chosen: [], wanted: 0, waiting: { requests: 0, expected: 0, ceiling: 0 }, unfunded: [] };
  const turnedAway = new Set<string>();
  const wasErased = ledger.shipments.erased !== undefined;
  /** Budgets whose freed money is promised to a follow-up, and those that have turned optional work away. */
  const promised = new Set<string>();
  const usedUp = new Set<string>();

  function fits(item: Item, stage: string, dollars: number): boolean {
    const isOpen = stage === 'follow-up' || !promised.has(item.budget);
    if (dollars === 0 || (isOpen && dollars <= (free.get(item.budget) ?? 0))) return true;
    const canEverFit = dollars <= limitOf(item.budget) - (budgetOf(ledger, item.budget)?.spent ?? 0);
    if (canEverFit) usedUp.add(item.budget);
    if (canEverFit && stage === 'follow-up') promised.add(item.budget);
    return false;
  }

  function isDue(item: Item, stage: string): boolean {
    if (desk.resting.has(item) || (stage === 'optional' && usedUp.has(item.budget) && !wasErased)) return false;
    if (item.needs !== undefined) return !item.cancelled && (wasErased || fits(item, stage, item.needs));
    return !Object.values(item.asked ?? {}).some(({ request }) => known.inFlight.has(request));
  }

  function countWaiting({ id, bytes, maxTokens, model, ceiling }: Want): void {
    if (turnedAway.has(id)) return;
    round.waiting.requests = turnedAway.add(id).size;
    round.waiting.expected += costOf(likelyUsage(bytes, maxTokens), model.price);
    round.waiting.ceiling += ceiling;
  }

  function choose(item: Item, stage: string, wanted: Wanted[]): void {
    item.needs = undefined;
    for (const { step, asked, want } of wanted) {
      if (!chosen.has(want.id)) {
        if (stage !== 'optional') round.wanted += 1;
        if (!fits(item, stage, want.ceiling)) {
          if (stage !== 'optional') countWaiting(want);
          if (wasErased) round.unfunded.push({ step, asked, want });
          item.needs = Math.min(item.needs ?? Infinity, want.ceiling);
          const isCheapest = want.ceiling < (round.unaffordable?.ceiling ?? Infinity);
          if (want.ceiling > limitOf(item.budget) && isCheapest) round.unaffordable = want;
          continue;
        }
        free.set(item.budget, (free.get(item.budget) ?? 0) - want.ceiling);
        chosen.set(want.id, want);
      }
      journal(item, step, asked);
    }
  }

  const stages = {
    'follow-up': new Map<string, Item[]>(),
    new: new Map<string, Item[]>(),
    optional: new Map<string, Item[]>(),
  };
  for (const [job, items] of ledger.items) {
    for (const queues of Object.values(stages)) queues.set(job, []);
    for (const item of items.values()) stages[stageOf(item)].get(job)?.push(item);
  }
  for (const [stage, queues] of Object.entries(stages)) {
    for (const [worker, items] of handfuls(desk, queues, (item) => isDue(item, stage))) {
      const played = await Promise.all(
        items.map(async (item): Promise<[Item, Replayed]> => [item, await replay(item, worker, known, desk.dry)]),
      );
      // In the items' own order, so that the same requests are chosen on every machine.
      for (const [item, replayed] of played) {
        if (replayed.is === 'finished') finish(desk, worker, item, replayed.outcome);
        else if (replayed.is === 'crashed') crash(desk, worker, item, replayed.error);
        else if (item.cancelled) stop(desk, worker, item);
        else choose(item, stage, replayed.wanted);
      }
    }
  }
  // Only now, so that every item that shares a failed request has counted the try.
  for (const id of chosen.keys()) ledger.replies.delete(id);
  return { ...round, chosen: [...chosen.values()] };
}
