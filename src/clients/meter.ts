import { OffpeakError } from '../basics/errors.js';
import { dollars } from '../basics/plain-text.js';
import { rounded } from '../engine/money.js';
import type { Delivery } from '../engine/shipments.js';
import type { Call } from './call.js';
import type { BatchUsage } from './events.js';

/** Counts what a client does, and keeps it under `maxCost`. */
export class Meter {
  readonly counts = { calls: 0, answered: 0, failed: 0, replayed: 0, batches: 0, inputTokens: 0, outputTokens: 0 };
  readonly unpriced = new Set<string>();
  private readonly maxCost: number;
  private cost = 0;
  /** What lost results may have cost. */
  private presumed = 0;

  constructor(maxCost = Infinity) {
    this.maxCost = maxCost;
  }

  get pending(): number {
    return this.counts.calls - this.counts.answered - this.counts.failed;
  }

  get usage(): BatchUsage {
    return { ...this.counts, pending: this.pending, cost: rounded(this.cost), unpriced: [...this.unpriced] };
  }

  bill({ results, cost, presumed }: Delivery): void {
    this.cost += cost;
    this.presumed += presumed;
    for (const { usage } of results) {
      if (!usage) continue;
      const { input, output, cacheRead = 0, cacheWrite = 0, cacheWriteLong = 0 } = usage;
      this.counts.inputTokens += input + cacheRead + cacheWrite + cacheWriteLong;
      this.counts.outputTokens += output;
    }
  }

  /** Sorts calls by their worst cases. Those for `later` fit only if the answers that are out cost less than theirs. */
  afford(calls: Call[], reserved: number): Record<'now' | 'later' | 'never', Call[]> {
    const sorted: Record<'now' | 'later' | 'never', Call[]> = { now: [], later: [], never: [] };
    let free = this.left - reserved;
    for (const call of calls) {
      if (call.ceiling > this.left) sorted.never.push(call);
      else if (call.ceiling > Math.max(0, free)) sorted.later.push(call);
      else {
        sorted.now.push(call);
        free -= call.ceiling;
      }
    }
    return sorted;
  }

  refusal({ ceiling }: Call): OffpeakError {
    return new OffpeakError(
      'budget-too-small',
      `This call could cost ${dollars(ceiling)}, and ${dollars(this.left)} of maxCost (${dollars(this.maxCost)}) is left, ` +
        "so it was not sent. Raise maxCost, or lower the call's limit on output tokens.",
    );
  }

  private get left(): number {
    return Math.max(0, this.maxCost - this.cost - this.presumed);
  }
}
