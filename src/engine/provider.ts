import type { Json } from '../basics/json.js';
import type { Encoded, ToolCall, Usage } from './model.js';

export interface Request extends Encoded {
  id: string;
}

/**
 * Why a request has no answer. `transient` (overloaded, expired, cancelled) is tried again and `invalid` is not.
 * `no-credit` and `queue-full` are no fault of the request and cost it no try.
 */
export type FaultCause = 'transient' | 'invalid' | 'no-credit' | 'queue-full';

export interface Fault {
  kind: 'fault';
  cause: FaultCause;
  message: string;
}

/** `native` is set only beside tool calls. */
export interface Answer {
  kind: 'answer';
  text: string;
  toolCalls?: ToolCall[];
  native?: Json;
}

export type Reply = Answer | { kind: 'refused'; message: string } | { kind: 'cut' } | Fault;

export interface Result {
  id: string;
  reply: Reply;
  /** Absent when nothing was billed. */
  usage?: Usage;
  /** The provider's own result line, as JSON text. */
  line: string;
}

/** One model and one endpoint. */
export interface NewBatch {
  /** Unique to this batch. */
  tag: string;
  model: string;
  requests: Request[];
}

export interface ListedBatch {
  id: string;
  createdAt: number;
  /** Unknown while some providers are still validating. */
  size?: number;
  /** The `tag` it was created with, where the provider keeps one. */
  tag?: string;
}

export type BatchState =
  | { status: 'running'; done?: number }
  /** The provider does not know the id, or has dropped the results. */
  | { status: 'gone' }
  | {
      status: 'ended';
      /** How many result lines the provider says there are. Fewer means that the download fell short. */
      expected: number;
      /** Stands for every request without a line, as when the whole batch failed validation. */
      fault?: Fault;
      /**
       * In any order, and as many at a time as have arrived. Unreadable lines are passed over; a broken download
       * throws. May be called again.
       */
      results(): AsyncIterable<Result[]>;
    };

/** A create, or any other call, that did not succeed. The message holds no key. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  /**
   * `unclear`: no reply, or a 5xx, so a create may have taken effect. With any other cause it certainly did not.
   * `busy` is a rate limit, or a failed upload before the create; `invalid` is any other 4xx.
   */
  readonly reason: 'unclear' | 'busy' | 'auth' | 'no-credit' | 'queue-full' | 'invalid';
  /** An `invalid` call was refused for its size alone, as a gateway may do far below the provider's limit. */
  readonly isTooLarge: boolean;

  constructor(reason: ProviderError['reason'], message: string, options?: ErrorOptions & { isTooLarge?: boolean }) {
    super(message, options);
    this.reason = reason;
    this.isTooLarge = options?.isTooLarge ?? false;
  }
}

export interface BatchProvider {
  kind: 'batch';
  /** Of one batch. `bytes` counts request bodies plus 200 for each line's wrapping. */
  limits: { requests: number; bytes: number; inputs?: number };
  /** Whether `list` gives tags back, which makes a lost batch certain to be recognised. */
  keepsTags: boolean;
  /** Exactly one attempt at the create call, with the SDK's retries off. */
  create(batch: NewBatch): Promise<string>;
  /** Every batch that the key can see and that was created at or after `since`. */
  list(since: number): Promise<ListedBatch[]>;
  check(id: string): Promise<BatchState>;
  cancel(id: string): Promise<void>;
  /** Deletes an ended batch's uploaded input, or all that is left of it. What is already gone is no error. */
  remove(id: string, what: 'input' | 'everything'): Promise<void>;
}

/** A service with no batch API. Asking it costs nothing. */
export interface DirectProvider {
  kind: 'direct';
  concurrency: number;
  /** Throws `ProviderError` when the service itself cannot be reached. */
  call(request: Request): Promise<Result>;
}

export type Provider = BatchProvider | DirectProvider;

/** Loads the adapter of an account. Throws `missing-key` when today's settings and keys do not reach it. */
export type Connect = (account: string) => Promise<Provider>;
