/** What a client has done so far. */
export interface BatchUsage {
  /** Calls made. Each is pending, answered or failed. */
  calls: number;
  pending: number;
  answered: number;
  /** Calls that rejected, aborted ones included. */
  failed: number;
  /** Of the answered calls, those whose answer was already in `stateDir`. */
  replayed: number;
  /** Batches that this client created, or found after an unconfirmed create. */
  batches: number;
  /** Billed tokens in the batches that this client read. Input includes the cached ones. */
  inputTokens: number;
  outputTokens: number;
  /** US dollars billed for those tokens, at batch prices. */
  cost: number;
  /** Models that were called and have no known price. `cost` leaves them out. */
  unpriced: string[];
}

/** What `onEvent` is told. */
export type BatchEvent =
  /** The provider has confirmed a new batch. */
  | { type: 'sent'; batchId: string; model: string; requests: number }
  /** `done` requests of a running batch are finished. Anthropic does not tell. */
  | { type: 'progress'; batchId: string; done: number }
  /** A batch was read. Its `unanswered` requests are tried again or reject. `cost` is in US dollars. */
  | { type: 'ended'; batchId: string; answered: number; unanswered: number; cost: number }
  /** Something went wrong that the client will try to get past. */
  | { type: 'warning'; message: string };
