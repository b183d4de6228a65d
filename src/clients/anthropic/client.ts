import { Anthropic, AnthropicError, APIPromise, APIUserAbortError, type ClientOptions } from '@anthropic-ai/sdk';
import { Stream } from '@anthropic-ai/sdk/core/streaming';
import { OffpeakError } from '../../basics/errors.js';
import { anthropicProvider } from '../../providers/anthropic/batches.js';
import { readAnthropicLine } from '../../providers/anthropic/results.js';
import type { Answered } from '../answered.js';
import { type Dialect, guardedBy } from '../dialect.js';
import type { BatchUsage } from '../events.js';
import { withHeaders } from '../headers.js';
import { Lane } from '../lane.js';
import { type Batching, type BatchOptions, splitOptions } from '../options.js';
import { keepingParsed } from '../parsed-lines.js';
import { readLine } from './lines.js';
import { messageEvents } from './message-events.js';

/** The options of `Anthropic`, and those for batching. */
export type BatchAnthropicOptions = ClientOptions & BatchOptions;

const MESSAGES = '/v1/messages';
const OPEN_TELEMETRY = Symbol.for('opentelemetry.js.api.1');
const NO_ID = { value: null };

/**
 * An `Anthropic` client whose messages go through the Message Batches API, at half the price. A call may take up to a
 * day. Every other method is the SDK's own.
 */
export class BatchAnthropic extends Anthropic {
  static readonly #dialect: Dialect<BatchAnthropic> = {
    vendor: 'anthropic',
    requestIdHeader: 'request-id',
    connect(client, headers) {
      return anthropicProvider(withHeaders(client, headers), keepingParsed(readAnthropicLine));
    },
    readLine,
    events: (_endpoint, message) => messageEvents(message),
    statusError: (client, status, body, headers) => client.makeStatusError(status, body, undefined, headers),
    AbortError: APIUserAbortError,
    BaseError: AnthropicError,
  };

  /** A batch keeps no conversation, so the tool runner must send the whole of it each time. */
  protected _supportsMessageThreads = false;
  /** Not a `#` field, which cannot be read through the proxies that tracing libraries put around a client. */
  private batchLane: Lane<BatchAnthropic>;

  constructor(options: BatchAnthropicOptions = {}) {
    const { batching, sdk } = guardedBy(AnthropicError, () => checked(options));
    super(sdk);
    traceOnlyIfHeard(this);
    this.batchLane = Lane.first(BatchAnthropic.#dialect, this, batching);
  }

  /** Calls, batches, tokens and spend so far, with those of the clients made by `withOptions`. */
  get usage(): BatchUsage {
    return this.batchLane.family.batcher.meter.usage;
  }

  /** Sends the calls that have gathered, without waiting for their window. It does not wait for their answers. */
  flush(): Promise<void> {
    return this.batchLane.family.batcher.flush();
  }

  /** Sends what has gathered, waits until every call has settled, and unlocks `stateDir`. Later calls reject. */
  close(): Promise<void> {
    return this.batchLane.family.batcher.close();
  }

  /** The new client shares this one's window, state, `maxCost` and `usage`. */
  override withOptions(options: Partial<ClientOptions>): this {
    const client = super.withOptions(options);
    client.batchLane = this.batchLane.with(client, options);
    return client;
  }

  /** The SDK refuses a large `max_tokens` lest a connection drop before the answer. Here none is held open. */
  override calculateNonstreamingTimeout(): number {
    return this.timeout;
  }

  override post<Value>(path: string, options?: Parameters<Anthropic['post']>[1]): APIPromise<Value> {
    if (path !== MESSAGES) return super.post(path, options);
    // `Answered` has all that the promise reads of an exchange.
    return new APIPromise(this, this.batchLane.post(MESSAGES, options) as Promise<never>, readAnswer as () => never);
  }
}

function checked(options: BatchAnthropicOptions): { batching: Batching; sdk: ClientOptions } {
  const parts = splitOptions<ClientOptions>(options);
  if (parts.batching.completionWindow === '24h') return parts;
  throw new OffpeakError('bad-option', "Anthropic has no completionWindow but '24h'. Leave the option out.");
}

function readAnswer(client: Anthropic, answered: Answered): unknown {
  if (answered.options.stream) return Stream.fromSSEResponse(answered.response, answered.controller, client);
  Object.defineProperty(answered.reply.body, '_request_id', NO_ID);
  return Object.defineProperty(answered.reply.body, '_workspace_id', NO_ID);
}

/** The SDK works out a span for each call even when no tracing is set up, at a sixth of the cost of a batched call. */
function traceOnlyIfHeard(client: Anthropic): void {
  const tracer: unknown = Reflect.get(client, '_tracer');
  if (!tracer || client.openTelemetry.tracerProvider) return;
  Object.defineProperty(client, '_tracer', { get: () => (OPEN_TELEMETRY in globalThis ? tracer : undefined) });
}
