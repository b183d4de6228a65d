import { messageOf, OffpeakError } from '../basics/errors.js';
import { sentence } from '../basics/plain-text.js';
import type { Want } from './asking.js';
import { budgetOf, closeBudgets, recordSpend } from './budget.js';
import { cancelAll } from './cancelling.js';
import { cleanUp } from './clean-up.js';
import { callDirectly } from './direct.js';
import { explain } from './explain.js';
import type { Item, Ledger } from './ledger.js';
import type { Model } from './model.js';
import { INTERACTIVE_FACTOR } from './money.js';
import { groupBy } from './packing.js';
import { type BatchProvider, ProviderError } from './provider.js';
import { receive } from './receiving.js';
import { recover } from './recovery.js';
import { type Desk, playRound, type Round, takeUpAnswered } from './round.js';
import { type Setback, send } from './sending.js';
import { accountName, type Delivery, type Dock, requestsInFlight } from './shipments.js';
import type { Outcome, Worker } from './steps.js';
import { searchStrays } from './strays.js';

/** Creates that may fail in a row before the service counts as unreachable. */
const FAILED_CREATES = 3;

export interface EngineParts
  extends Pick<Dock, 'connect' | 'clock' | 'maxBatchSize' | 'graceMilliseconds' | 'room' | 'save' | 'warn' | 'nameOf'> {
  ledger: Ledger;
  workers: ReadonlyMap<string, Worker>;
  dry: boolean;
  signal?: AbortSignal;
  /** Sees a round before anything of it is sent, and may throw to refuse it. */
  approve(round: Round): Promise<void>;
  /** Throws for a model that can take no more requests. Its work is kept. */
  vet?(model: Model): Promise<void>;
  created(batchId: string, requests: number): void;
  sent(wants: Want[]): void;
  read(delivery: Delivery, saving: number): void;
  finished(item: Item, outcome: Outcome): void;
}

/** Moves the ledger's items forward during one run. What goes wrong for one account or job holds up no other. */
export class Engine {
  /** What should fail the run. */
  readonly errors: OffpeakError[] = [];
  /** Accounts found to be out of credit. */
  readonly outOfCredit = new Set<string>();
  private readonly parts: EngineParts;
  private readonly dock: Dock;
  private readonly desk: Desk;
  /** Accounts that get nothing more in this run. */
  private readonly halted = new Set<string>();
  /** Whether each model that was vetted in this run passed. */
  private readonly usable = new Map<Model, boolean>();
  private hasHeldWork = false;

  constructor(parts: EngineParts) {
    const { ledger, workers, dry, finished } = parts;
    this.parts = parts;
    this.dock = {
      ...parts,
      shipments: ledger.shipments,
      deliver: (delivery) => this.deliver(delivery),
      confirmed: ({ id, requests }) => parts.created(id, requests.length),
    };
    this.desk = {
      ledger,
      workers,
      dry,
      finished,
      resting: new Set(),
      crashed: (item, error) => this.crashed(item, error),
    };
  }

  /** Whether anything is in flight, or waits for something other than money. */
  get isPending(): boolean {
    const { ledger, signal } = this.parts;
    // An interrupted run may have read answers that no item has seen yet.
    const isCutShort = signal?.aborted === true && [...ledger.items.values()].some(({ size }) => size > 0);
    return this.hasHeldWork || isCutShort || ledger.shipments.batches.length > 0;
  }

  /** Reads the batches that have ended. Returns what went wrong, which a caller that goes on waiting may ride out. */
  async receive(): Promise<OffpeakError[]> {
    return (await receive(this.dock)).map(({ account, error }) => explain(accountName(this.dock, account), error));
  }

  /** Replays the items, and sends nothing. */
  play(): Promise<Round> {
    return playRound(this.desk);
  }

  /** Replays the items and sends what they ask for. True when answers came at once, so that another round is due. */
  async advance(): Promise<boolean> {
    const round = await this.play();
    await this.parts.approve(round);
    this.hasHeldWork = false;
    let isAnswered = false;
    for (const [account, chosen] of groupBy(round.chosen, ({ model }) => model.account)) {
      if (this.halted.has(account)) continue;
      // Replaying a large table takes a while, and whoever interrupted that does not want it bought.
      if (this.parts.signal?.aborted) {
        this.hasHeldWork = true;
        break;
      }
      const provider = await this.dock.connect(account).catch((error: unknown) => this.halt(account, error));
      const wants = provider ? await this.vetted(chosen) : [];
      if (!provider || wants.length === 0) continue;
      try {
        if (provider.kind === 'batch') {
          isAnswered = (await this.ship(provider, account, wants, round)) || isAnswered;
          continue;
        }
        await callDirectly(this.dock, provider, wants, this.parts.signal).finally(() =>
          this.parts.sent(wants.filter(({ id }) => this.parts.ledger.replies.has(id))),
        );
        isAnswered = true;
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        this.halt(account, error);
      }
    }
    this.hasHeldWork ||= isAnswered;
    return isAnswered;
  }

  async cancel(): Promise<void> {
    for (const { account, error } of await cancelAll(this.dock, this.parts.ledger)) this.halt(account, error);
  }

  /** Ends the run, and reports each submit that wholly failed. */
  close(): void {
    this.errors.push(...closeBudgets(this.parts.ledger, this.isPending));
  }

  cleanUp(): Promise<void> {
    return cleanUp(this.dock);
  }

  /** Leaves out the requests for a model that has retired since the submit, which would each fail for good. */
  private async vetted(wants: Want[]): Promise<Want[]> {
    for (const { model } of wants) {
      if (this.usable.has(model)) continue;
      try {
        await this.parts.vet?.(model);
        this.usable.set(model, true);
      } catch (error) {
        this.usable.set(model, false);
        this.errors.push(explain(accountName(this.dock, model.account), error));
      }
    }
    return wants.filter(({ model }) => this.usable.get(model));
  }

  /** True when answers turned up in a batch that lost state had known. */
  private async ship(provider: BatchProvider, account: string, wants: Want[], round: Round): Promise<boolean> {
    const unfunded = round.unfunded.filter(({ want }) => want.model.account === account);
    const sought = [...unfunded.map(({ want }) => want), ...wants];
    const strays = await searchStrays(this.dock, provider, account, sought).finally(() =>
      takeUpAnswered(this.parts.ledger, unfunded),
    );
    if (strays === 'found') return true;
    if (strays === 'wait') {
      this.parts.warn(
        `An earlier attempt at a run may have sent this work already. Nothing is sent to ${accountName(this.dock, account)} until the batches from that time have ended.`,
      );
      this.hasHeldWork = true;
      return false;
    }
    const { held, setbacks } = await send(this.dock, provider, wants).catch((error: unknown) => {
      // What failed may be the save after the creates.
      const out = requestsInFlight(this.dock.shipments);
      this.parts.sent(wants.filter(({ id }) => out.has(id)));
      throw error;
    });
    const unsent = new Set([
      ...held,
      ...setbacks.flatMap(({ orders, error }) => (error.reason === 'unclear' ? [] : orders)),
    ]);
    this.parts.sent(wants.filter((want) => !unsent.has(want)));
    for (const setback of setbacks) await this.absorb(provider, setback);
    this.hasHeldWork ||= unsent.size > 0 && !this.halted.has(account);
    return false;
  }

  private async absorb(provider: BatchProvider, { account, orders, error }: Setback): Promise<void> {
    const { shipments, replies } = this.parts.ledger;
    if (error.reason === 'invalid') {
      // Most likely the set-up is at fault, so the work is kept; but it counts as a try, so that it cannot block for ever.
      for (const { id } of orders) replies.set(id, { kind: 'fault', cause: 'transient', message: error.message });
    }
    if (error.reason === 'unclear') {
      const intents = shipments.batches.filter((batch) => batch.account === account && batch.id === undefined);
      await recover(this.dock, provider, intents);
      if (intents.every(({ id }) => id !== undefined)) return;
    }
    const mayPass =
      ['unclear', 'busy', 'queue-full'].includes(error.reason) && shipments.failedCreates < FAILED_CREATES;
    if (mayPass)
      this.parts.warn(
        `${accountName(this.dock, account)} did not confirm a batch: ${sentence(error.message)} A collect will send it, once sure that it does not exist.`,
      );
    else this.halt(account, error);
  }

  private halt(account: string, error: unknown): undefined {
    if (error instanceof ProviderError && error.reason === 'no-credit') this.outOfCredit.add(account);
    this.halted.add(account);
    this.errors.push(explain(accountName(this.dock, account), error));
  }

  private deliver(delivery: Delivery): void {
    const { ledger, clock } = this.parts;
    const { batchId, account, results, raw, cost, presumed } = delivery;
    for (const { id, reply, line } of results) {
      if (reply.kind === 'fault' && reply.cause === 'no-credit' && !this.halted.has(account)) {
        this.parts.warn(
          `${accountName(this.dock, account)} is out of credit: ${sentence(reply.message)} Its work is kept, and the next run tries again.`,
        );
        this.outOfCredit.add(account);
        this.halted.add(account);
      }
      if (!raw) ledger.replies.set(id, reply);
      else ledger.replies.set(id, reply.kind === 'answer' ? { kind: 'answer', text: '', line } : { ...reply, line });
    }
    const budget = budgetOf(ledger, delivery.budget);
    if (budget) budget.spent += cost + presumed;
    const saving = batchId === undefined ? 0 : cost * (INTERACTIVE_FACTOR - 1);
    recordSpend(ledger, clock.now(), cost, saving);
    this.parts.read(delivery, saving);
  }

  private crashed({ job, key }: Item, error: unknown): void {
    const message = `The ${job} job stopped on ${key}: ${sentence(messageOf(error))} Its answers are kept for the next run.`;
    this.errors.push(error instanceof OffpeakError ? error : new OffpeakError('internal', message, { cause: error }));
  }
}
