import { MINUTE, SECOND } from '../basics/time.js';
import type { Call } from './call.js';
import { type Counter, Courier, type CourierParts } from './courier.js';
import { Gathering } from './gathering.js';
import type { Batching } from './options.js';
import { Outages } from './outages.js';
import { Samples } from './samples.js';

export interface RunParts
  extends Pick<CourierParts, 'state' | 'clock' | 'meter' | 'providers' | 'emit'>,
    Pick<Counter, 'answer' | 'fail'> {
  batching: Batching;
}

/** A client's work on its open state: which calls are replayed, which are sent, and when batches are looked at. */
export class Run {
  private readonly parts: RunParts;
  private readonly samples: Samples;
  private readonly gathering: Gathering;
  private readonly courier: Courier;
  private readonly outages: Outages;
  private readonly pollMilliseconds: number;
  private looksAt = 0;
  private hasExplainedWait = false;

  constructor(parts: RunParts) {
    const { batching, clock, answer, fail } = parts;
    this.parts = parts;
    this.pollMilliseconds = batching.pollIntervalSeconds * SECOND;
    const graceMilliseconds = Math.min(Math.max(6 * this.pollMilliseconds, 3 * SECOND), 5 * MINUTE);
    const gathering = new Gathering(batching.batchSize, batching.batchWindowSeconds * SECOND);
    const counter: Counter = {
      answer,
      fail,
      again: (call) => gathering.add(call, clock.now()),
      hold: (calls) => gathering.hold(calls),
    };
    this.samples = new Samples(parts.state.salt);
    this.gathering = gathering;
    this.courier = new Courier({ ...parts, counter, maxBatchSize: batching.batchSize, graceMilliseconds });
    this.outages = new Outages(3 * graceMilliseconds, (message) => parts.emit({ type: 'warning', message }));
  }

  /** When there is next something to do. */
  get dueAt(): number {
    return Math.min(this.gathering.dueAt, this.looksAt);
  }

  /** Replays the call's answer, or finds it at the provider, or else puts it in the window. */
  admit(call: Call, madeAt: number): void {
    this.samples.name(call);
    const line = this.parts.state.answers?.take(call.id);
    if (line !== undefined) {
      this.parts.meter.counts.replayed += 1;
      this.parts.answer(call, line);
    } else if (!this.courier.join(call)) {
      this.gathering.add(call, madeAt);
    }
  }

  /** Told of each call as it settles. An id under which the program has seen a stored answer is never used again. */
  release(call: Call, isAnswered: boolean): void {
    if (!isAnswered) this.courier.leave(call);
    if (call.id && !(isAnswered && this.parts.state.answers)) this.samples.giveBack(call);
  }

  async send(closesWindow: boolean): Promise<void> {
    await this.ship(this.gathering.takeDue(closesWindow ? Infinity : this.parts.clock.now()));
  }

  async lookIfDue(): Promise<void> {
    const { clock, fail } = this.parts;
    if (clock.now() < this.looksAt) return;
    await this.courier.cancelAbandoned();
    this.outages.note(await this.courier.look(), clock.now());
    let held = this.gathering.takeHeld();
    for (const batch of this.courier.batches) {
      const error = this.outages.verdict(batch, clock.now());
      if (error === undefined) continue;
      // The held calls wait for this batch's money or its place in the queue, and would do so for ever.
      for (const call of [...this.courier.waitingFor(batch), ...held]) fail(call, error);
      held = [];
    }
    await this.ship(held);
    this.looksAt = clock.now() + this.pollMilliseconds;
  }

  /** For when no call is pending. */
  async rest(): Promise<void> {
    this.gathering.clear();
    this.outages.note(new Map(), this.parts.clock.now());
    await this.courier.cancelAbandoned();
  }

  private async ship(calls: Call[]): Promise<void> {
    if (calls.length === 0) return;
    const { meter, fail, emit, clock } = this.parts;
    const { batches } = this.courier;
    const reserved = batches.reduce((sum, batch) => sum + batch.reserved, 0);
    const { now, later, never } = meter.afford(calls, reserved);
    for (const call of never) fail(call, meter.refusal(call));
    this.gathering.hold(later);
    if (later.length > 0 && !this.hasExplainedWait) {
      this.hasExplainedWait = true;
      const message = `The worst case of ${later.length} more calls does not fit in maxCost, so they wait for earlier answers. A lower limit on output tokens lets more go at once.`;
      emit({ type: 'warning', message });
    }
    await this.courier.ship(now);
    if (batches.length === 0) this.looksAt = clock.now() + this.pollMilliseconds;
  }
}
