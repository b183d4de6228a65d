import type { Call } from './call.js';

/** Watches calls' signals, with one listener a signal: thousands of calls often share one. */
export class Aborts {
  private readonly watched = new Map<AbortSignal, { calls: Set<Call>; listener(): void }>();
  private readonly aborted: (call: Call) => void;

  constructor(aborted: (call: Call) => void) {
    this.aborted = aborted;
  }

  watch(call: Call): void {
    const { signal } = call;
    if (!signal) return;
    let watch = this.watched.get(signal);
    if (!watch) {
      const calls = new Set<Call>();
      watch = { calls, listener: () => calls.forEach(this.aborted) };
      this.watched.set(signal, watch);
      signal.addEventListener('abort', watch.listener);
    }
    watch.calls.add(call);
  }

  forget(call: Call): void {
    const { signal } = call;
    const watch = signal && this.watched.get(signal);
    if (!watch?.calls.delete(call) || watch.calls.size > 0 || !signal) return;
    signal.removeEventListener('abort', watch.listener);
    this.watched.delete(signal);
  }
}
