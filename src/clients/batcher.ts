import { setImmediate } from 'node:timers/promises';
import { OffpeakError } from '../basics/errors.js';
import { systemClock as clock } from '../basics/time.js';
import type { BatchProvider } from '../engine/provider.js';
import type { Fields } from '../providers/wire.js';
import { Aborts } from './aborts.js';
import { Aborted, type Call } from './call.js';
import type { BatchEvent } from './events.js';
import { Meter } from './meter.js';
import type { Batching } from './options.js';
import { Run } from './run.js';
import { openState, type State, unsavedState } from './state.js';

/**
 * Takes a client's calls and settles each of them once. One loop does all the work, so that nothing overlaps, and it
 * runs only while a call is pending, so that it never keeps a finished program alive.
 */
export class Batcher {
  readonly meter: Meter;
  /** By account. */
  readonly providers = new Map<string, BatchProvider>();
  private readonly batching: Batching;
  private readonly stateName: string;
  private readonly emit: (event: BatchEvent) => void;
  private readonly aborts = new Aborts((call) => this.fail(call, new Aborted()));
  private readonly arrivals: Call[] = [];
  private firstArrivalAt = 0;
  private readonly flushes: (() => void)[] = [];
  private open?: { state: State; run: Run };
  private loop?: Promise<void>;
  private alarm?: AbortController;
  private closing?: Promise<void>;
  private isClosed = false;

  constructor(batching: Batching, stateName: string, emit: (event: BatchEvent) => void) {
    this.batching = batching;
    this.stateName = stateName;
    this.emit = emit;
    this.meter = new Meter(batching.maxCost);
  }

  add(call: Call): void {
    if (this.isClosed) throw new OffpeakError('bad-input', 'This client has been closed. Make a new one.');
    if (call.signal?.aborted) throw new Aborted();
    this.meter.counts.calls += 1;
    this.aborts.watch(call);
    if (this.arrivals.push(call) === 1) this.firstArrivalAt = clock.now();
    this.loop ??= this.work();
    this.wake();
  }

  async flush(): Promise<void> {
    await callsToArrive();
    if (!this.loop) return;
    await new Promise<void>((resolve) => {
      this.flushes.push(resolve);
      this.wake();
    });
  }

  close(): Promise<void> {
    this.closing ??= this.drain();
    return this.closing;
  }

  private async drain(): Promise<void> {
    await this.flush();
    // An answer may lead to a further call, as in a tool runner.
    while (this.loop) await this.loop.then(callsToArrive);
    this.isClosed = true;
    await this.open?.state.close();
  }

  private async work(): Promise<void> {
    do {
      // Lets the program make all the calls of one step before any of them is sent.
      await setImmediate();
      const flushes = this.flushes.splice(0);
      const run = await this.admit();
      await run?.send(flushes.length > 0 || this.closing !== undefined);
      for (const flushed of flushes) flushed();
      if (this.meter.pending > 0) await run?.lookIfDue();
      if (run && this.meter.pending > 0 && !this.isWanted) await this.sleepUntil(run.dueAt);
      if (this.meter.pending === 0) await run?.rest();
    } while (this.meter.pending > 0 || this.isWanted);
    this.loop = undefined;
  }

  private get isWanted(): boolean {
    return this.arrivals.length + this.flushes.length > 0;
  }

  /** Opens the state for the first call. If that fails, the calls so far reject, and the next one tries again. */
  private async admit(): Promise<Run | undefined> {
    const failure = await this.openOnce().catch((error: unknown) => error);
    const run = this.open?.run;
    for (const call of this.arrivals.splice(0)) {
      try {
        if (!run) this.fail(call, failure);
        else if (!call.isSettled) run.admit(call, this.firstArrivalAt);
      } catch (error) {
        this.fail(call, error);
      }
    }
    return run;
  }

  private async openOnce(): Promise<void> {
    if (this.open) return;
    const { batching, meter, providers, emit, answer, fail } = this;
    const state = batching.stateDir ? await openState(batching.stateDir, this.stateName, clock) : unsavedState();
    this.open = { state, run: new Run({ batching, state, clock, meter, providers, emit, answer, fail }) };
  }

  private readonly answer = (call: Call, line: Fields): void => {
    if (this.settle(call, 'answered')) call.resolve(line);
  };

  private readonly fail = (call: Call, error: unknown): void => {
    if (this.settle(call, 'failed')) call.reject(error);
  };

  private settle(call: Call, how: 'answered' | 'failed'): boolean {
    if (call.isSettled) return false;
    call.isSettled = true;
    this.meter.counts[how] += 1;
    this.aborts.forget(call);
    this.open?.run.release(call, how === 'answered');
    if (this.meter.pending === 0) this.wake();
    return true;
  }

  private async sleepUntil(time: number): Promise<void> {
    this.alarm = new AbortController();
    await clock.sleep(Math.max(0, time - clock.now()), this.alarm.signal);
    this.alarm = undefined;
  }

  private wake(): void {
    this.alarm?.abort();
    this.alarm = undefined;
  }
}

/** The SDKs' stream helpers and tool runners make their call from a timer. */
function callsToArrive(): Promise<void> {
  return clock.sleep(0);
}
