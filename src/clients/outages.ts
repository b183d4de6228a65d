import { messageOf } from '../basics/errors.js';
import { ProviderError } from '../engine/provider.js';
import type { Batch } from '../engine/shipments.js';

/** Follows the accounts that cannot be asked about their batches, and decides when waiting has no more point. */
export class Outages {
  private readonly patience: number;
  private readonly warn: (message: string) => void;
  private readonly current = new Map<string, { since: number; error: unknown }>();

  constructor(patienceMilliseconds: number, warn: (message: string) => void) {
    this.patience = patienceMilliseconds;
    this.warn = warn;
  }

  /** Takes the errors of the latest look, by account. */
  note(errors: Map<string, unknown>, now: number): void {
    for (const account of this.current.keys()) if (!errors.has(account)) this.current.delete(account);
    for (const [account, error] of errors) {
      const since = this.current.get(account)?.since;
      if (since === undefined) this.warn(`Batches could not be looked at, and will be again: ${messageOf(error)}`);
      this.current.set(account, { since: since ?? now, error });
    }
  }

  /**
   * The error for a batch's calls, once there is one. A confirmed batch is paid for, so any outage is sat out unless
   * the provider keeps turning us away. An unconfirmed one may only mean a wrong address.
   */
  verdict({ account, id }: Batch, now: number): unknown {
    const outage = this.current.get(account);
    if (!outage || now < outage.since + this.patience) return undefined;
    const isRefusal = outage.error instanceof ProviderError && ['auth', 'invalid'].includes(outage.error.reason);
    return isRefusal || id === undefined ? outage.error : undefined;
  }
}
