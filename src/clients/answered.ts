import type { Dialect, HttpReply, SdkClient } from './dialect.js';

/** The part of an SDK's request options that is needed once the answer has come. */
export interface Wishes {
  stream?: boolean;
  includesUsage?: boolean;
  signal?: AbortSignal | null;
  /** Where `openai` 7 looks for the format by which to parse a response. */
  body?: unknown;
  /** Anthropic's trace of the call. */
  __span?: { span?: { end(): void } };
}

type Speech = Pick<Dialect<SdkClient>, 'events' | 'requestIdHeader'>;

/**
 * An answer, in the shape in which an SDK's `APIPromise` expects an HTTP exchange. Few callers want the `Response`,
 * and it costs more than all else that is done for a call, so it is made on demand.
 */
export class Answered {
  readonly reply: HttpReply;
  readonly options: Wishes;
  readonly #speech: Speech;
  readonly #endpoint: string;
  declare readonly response: Response;
  #response?: Response;
  #controller?: AbortController;

  /** An own property, since the SDKs copy an exchange by spreading it. */
  static readonly #RESPONSE: PropertyDescriptor = {
    enumerable: true,
    get(this: Answered): Response {
      this.#response ??= this.#respond();
      return this.#response;
    },
  };

  constructor(speech: Speech, endpoint: string, reply: HttpReply, options: Wishes) {
    this.#speech = speech;
    this.#endpoint = endpoint;
    this.reply = reply;
    this.options = options;
    Object.defineProperty(this, 'response', Answered.#RESPONSE);
  }

  get controller(): AbortController {
    this.#controller ??= new AbortController();
    return this.#controller;
  }

  #respond(): Response {
    const { stream } = this.options;
    const body = stream ? this.#stream() : JSON.stringify(this.reply.body);
    const headers = new Headers({ 'content-type': stream ? 'text/event-stream' : 'application/json' });
    if (this.reply.requestId) headers.set(this.#speech.requestIdHeader, this.reply.requestId);
    return new Response(body, { status: 200, headers });
  }

  #stream(): ReadableStream<Uint8Array> {
    const { signal, includesUsage = false } = this.options;
    const events = this.#speech.events(this.#endpoint, this.reply.body, includesUsage)[Symbol.iterator]();
    const pull = (stream: ReadableStreamDefaultController<Uint8Array>): void => {
      if (signal?.aborted) this.controller.abort();
      this.controller.signal.throwIfAborted();
      const { done, value } = events.next();
      if (done) stream.close();
      else stream.enqueue(Buffer.from(value));
    };
    return new ReadableStream({ pull }, { highWaterMark: 0 });
  }
}
