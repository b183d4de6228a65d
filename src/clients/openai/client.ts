import { type APIPromise, APIUserAbortError, type ClientOptions, OpenAI, OpenAIError } from 'openai';
import { type FLAVOURS, openaiProvider } from '../../providers/openai/batches.js';
import { readOpenaiLine } from '../../providers/openai/results.js';
import { type Dialect, guardedBy } from '../dialect.js';
import type { BatchUsage } from '../events.js';
import { withHeaders } from '../headers.js';
import { Lane } from '../lane.js';
import { type BatchOptions, splitOptions } from '../options.js';
import { keepingParsed } from '../parsed-lines.js';
import { chatEvents } from './chat-events.js';
import { httpReplyOf } from './lines.js';
import { BatchPromise } from './promise.js';
import { responseEvents } from './response-events.js';

/** The options of `OpenAI`, and those for batching. */
export type BatchOpenAIOptions = ClientOptions & BatchOptions;

const ENDPOINTS = new Map([
  ['/chat/completions', '/v1/chat/completions'],
  ['/responses', '/v1/responses'],
  ['/embeddings', '/v1/embeddings'],
]);

/**
 * An `OpenAI` client whose chat completions, responses and embeddings go through the Batch API, at half the price.
 * A call may take up to a day. Every other method is the SDK's own.
 */
export class BatchOpenAI extends OpenAI {
  static readonly #dialect: Dialect<BatchOpenAI> = {
    vendor: 'openai',
    requestIdHeader: 'x-request-id',
    connect(client, headers, { completionWindow }) {
      const carrier = withHeaders(client, headers);
      return openaiProvider(carrier, {
        flavour: flavourOf(client.baseURL),
        completionWindow: () => completionWindow,
        readLine: keepingParsed(readOpenaiLine),
      });
    },
    readLine: httpReplyOf,
    events: (endpoint, answer, includesUsage) =>
      endpoint === '/v1/responses' ? responseEvents(answer) : chatEvents(answer, includesUsage),
    statusError: (client, status, body, headers) => client.makeStatusError(status, body, undefined, headers),
    AbortError: APIUserAbortError,
    BaseError: OpenAIError,
  };

  /** Not a `#` field, which cannot be read through the proxies that tracing libraries put around a client. */
  private batchLane: Lane<BatchOpenAI>;

  constructor(options: BatchOpenAIOptions = {}) {
    const { batching, sdk } = guardedBy(OpenAIError, () => splitOptions<ClientOptions>(options));
    super(sdk);
    this.batchLane = Lane.first(BatchOpenAI.#dialect, this, batching);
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

  override post<Value>(path: string, options?: Parameters<OpenAI['post']>[1]): APIPromise<Value> {
    const endpoint = ENDPOINTS.get(path);
    return endpoint ? new BatchPromise(this, this.batchLane.post(endpoint, options)) : super.post(path, options);
  }
}

/** A service that is not known is sent none of OpenAI's own extras. */
function flavourOf(baseURL: string): keyof typeof FLAVOURS {
  const host = URL.canParse(baseURL) ? `.${new URL(baseURL).hostname}` : '';
  if (host.endsWith('.api.openai.com')) return 'openai';
  return host.endsWith('.azure.com') ? 'azure' : 'compatible';
}
