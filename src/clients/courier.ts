import { messageOf } from '../basics/errors.js';
import type { Clock } from '../basics/time.js';
import { cleanUp } from '../engine/clean-up.js';
import { rounded } from '../engine/money.js';
import { groupBy } from '../engine/packing.js';
import type { BatchProvider, ProviderError, Result } from '../engine/provider.js';
import { receive } from '../engine/receiving.js';
import { MAX_TRIES } from '../engine/retry.js';
import { type Sent, send } from '../engine/sending.js';
import { type Batch, type Delivery, type Dock, requestsInFlight } from '../engine/shipments.js';
import type { Fields } from '../providers/wire.js';
import { type Call, Unanswered } from './call.js';
import type { BatchEvent } from './events.js';
import type { Meter } from './meter.js';
import { fieldsOfLine } from './parsed-lines.js';
import type { State } from './state.js';

const STATUS_OF_CAUSE = { invalid: 400, 'no-credit': 429, 'queue-full': 429, transient: 500 };

/** Where calls go when they are no longer out. */
export interface Counter {
  answer(call: Call, line: Fields): void;
  fail(call: Call, error: unknown): void;
  /** Joins the next window. */
  again(call: Call): void;
  /** Waits for the next look. */
  hold(calls: Call[]): void;
}

export interface CourierParts extends Pick<Dock, 'maxBatchSize' | 'graceMilliseconds'> {
  state: State;
  clock: Clock;
  meter: Meter;
  /** By account. An earlier run's batch is left alone until a call of this run shows how to reach its account. */
  providers: ReadonlyMap<string, BatchProvider>;
  counter: Counter;
  emit(event: BatchEvent): void;
}

/** Takes calls to the provider, through the engine, and sees each one back. Only one of its async methods may run. */
export class Courier {
  private readonly parts: CourierParts;
  private readonly dock: Dock;
  /** Every request at the provider, with the call that waits for it, if one does. */
  private readonly out = new Map<string, Call | undefined>();
  /** Why each unconfirmed batch is so, by its first request. */
  private readonly doubts = new Map<string | undefined, ProviderError>();
  private readonly cancelled = new WeakSet<Batch>();
  private hasNews = false;

  constructor(parts: CourierParts) {
    const { state, clock, meter, providers, emit, maxBatchSize, graceMilliseconds } = parts;
    this.parts = parts;
    for (const id of requestsInFlight(state.shipments)) this.out.set(id, undefined);
    this.dock = {
      shipments: state.shipments,
      clock,
      maxBatchSize,
      graceMilliseconds,
      connect: async (account) => providers.get(account) ?? Promise.reject(new Error(`No call has used ${account}.`)),
      save: () => state.save(),
      deliver: (delivery) => this.deliver(delivery),
      confirmed: ({ id, model, requests }) => {
        this.hasNews = true;
        meter.counts.batches += 1;
        emit({ type: 'sent', batchId: id, model, requests: requests.length });
      },
      warn: (message) => emit({ type: 'warning', message }),
    };
  }

  /** The batches that can be looked at. */
  get batches(): Batch[] {
    return this.dock.shipments.batches.filter(({ account }) => this.parts.providers.has(account));
  }

  /** True if the call's request is at the provider already. */
  join(call: Call): boolean {
    if (!this.out.has(call.id)) return false;
    this.out.set(call.id, call);
    return true;
  }

  leave(call: Call): void {
    if (this.out.get(call.id) === call) this.out.set(call.id, undefined);
  }

  waitingFor({ requests }: Batch): Call[] {
    return requests.flatMap((id) => this.out.get(id) ?? []);
  }

  async ship(calls: Call[]): Promise<void> {
    for (const [account, group] of groupBy(calls, ({ model }) => model.account)) {
      const orders = group.filter(({ isSettled }) => !isSettled);
      for (const call of orders) this.out.set(call.id, call);
      try {
        this.absorb(await send(this.dock, (await this.dock.connect(account)) as BatchProvider, orders));
      } catch (error) {
        // The state could not be saved. What went out before that is still waited for.
        const sent = requestsInFlight(this.dock.shipments);
        const unsent = orders.filter(({ id }) => !sent.has(id));
        for (const call of this.recall(unsent)) this.parts.counter.fail(call, error);
        if (unsent.length < orders.length) this.dock.warn(messageOf(error));
      }
    }
  }

  /** Reads the batches that have ended. Returns the error of each account that could not be asked. */
  async look(): Promise<Map<string, unknown>> {
    const intents = this.batches.filter(({ id }) => id === undefined);
    const troubles = await receive(this.dock);
    for (const intent of intents) {
      const isOpen = intent.id === undefined;
      if (isOpen && this.dock.shipments.batches.includes(intent)) continue;
      const doubt = this.doubts.get(intent.requests[0]);
      this.doubts.delete(intent.requests[0]);
      if (!isOpen) continue;
      // It never came to be. If an earlier run meant to send it, these calls have not had a try.
      this.hasNews = true;
      const calls = this.recall(intent.requests.map((id) => ({ id })));
      if (doubt) for (const call of calls) this.retry(call, doubt);
      else this.parts.counter.hold(calls);
    }
    if (this.hasNews) await this.tidy();
    const reachable = troubles.filter(({ account }) => this.parts.providers.has(account));
    return new Map(reachable.map(({ account, error }) => [account, error]));
  }

  /** Stops the batches that nobody waits for, when there is no state from which anybody could ever read them. */
  async cancelAbandoned(): Promise<void> {
    if (this.parts.state.answers) return;
    for (const batch of this.batches) {
      if (batch.id === undefined || this.cancelled.has(batch) || this.waitingFor(batch).length > 0) continue;
      this.cancelled.add(batch);
      const warn = (error: unknown): void => this.dock.warn(`Batch ${batch.id} was not cancelled: ${messageOf(error)}`);
      await this.parts.providers.get(batch.account)?.cancel(batch.id).catch(warn);
    }
  }

  private async tidy(): Promise<void> {
    try {
      await this.dock.save();
      if (this.dock.shipments.read.length > 0) await cleanUp(this.dock).then(this.dock.save);
      this.hasNews = false;
    } catch (error) {
      this.dock.warn(messageOf(error));
    }
  }

  /** The calls that wait for these requests, which are no longer at the provider. */
  private recall(requests: { id: string }[]): Call[] {
    const calls = requests.flatMap(({ id }) => this.out.get(id) ?? []);
    for (const { id } of requests) this.out.delete(id);
    return calls;
  }

  private absorb({ held, setbacks }: Sent): void {
    const { counter } = this.parts;
    let waiting = this.recall(held);
    for (const { orders, error } of setbacks) {
      if (error.reason === 'unclear') {
        this.doubts.set(orders[0]?.id, error);
        this.dock.warn(`A batch was not confirmed, and is looked for before it is sent again: ${error.message}`);
        continue;
      }
      const calls = this.recall(orders);
      if (error.reason === 'queue-full' && orders.length > 1) {
        waiting = waiting.concat(calls);
        continue;
      }
      // What ails the account would meet the calls behind these too.
      const isAccounts = error.reason !== 'invalid' && error.reason !== 'queue-full';
      const mayPass = error.reason === 'busy' || error.reason === 'queue-full';
      for (const call of isAccounts ? calls.concat(waiting.splice(0)) : calls) {
        if (mayPass) this.retry(call, error);
        else counter.fail(call, error);
      }
    }
    counter.hold(waiting);
  }

  private deliver(delivery: Delivery): void {
    const { state, clock, meter, counter, emit } = this.parts;
    const { batchId = '', results, cost } = delivery;
    const answers = results.filter(isAnswer);
    this.hasNews = true;
    meter.bill(delivery);
    state.answers?.add(answers, clock.now());
    for (const result of results) {
      const call = this.out.get(result.id);
      this.out.delete(result.id);
      if (!isAnswer(result)) this.miss(call, result);
      else if (call) counter.answer(call, fieldsOfLine(result));
      else state.answers?.spare(result);
    }
    const unanswered = results.length - answers.length;
    emit({ type: 'ended', batchId, answered: answers.length, unanswered, cost: rounded(cost) });
  }

  private miss(call: Call | undefined, result: Result): void {
    if (!call) return;
    const { reply } = result;
    const line = fieldsOfLine(result);
    const cause = reply.kind === 'fault' ? reply.cause : 'invalid';
    const error = (): Error => new Unanswered('message' in reply ? reply.message : '', line, STATUS_OF_CAUSE[cause]);
    if (cause === 'queue-full') this.parts.counter.hold([call]);
    else if (cause === 'transient') this.retry(call, error());
    else this.parts.counter.fail(call, error());
  }

  private retry(call: Call, error: unknown): void {
    if (call.tries++ < MAX_TRIES) this.parts.counter.again(call);
    else this.parts.counter.fail(call, error);
  }
}

/** A refusal or a cut-off answer is the program's to judge, as it is with the ordinary client. */
function isAnswer({ reply, usage }: Result): boolean {
  return usage !== undefined && (reply.kind !== 'fault' || reply.cause === 'invalid');
}
