import type { Dialect, HttpReply, SdkClient } from './dialect.js';

/** The part of an SDK's request options that is needed once the answer has come. */
export interface Wishes {
  stream?: boolean;
  includesUsage?: boolean;
  signal?: AbortSignal | null;
  /** Anthropic's trace of the call. */
  __span?: { span?: { end(): void } };
}

type Speech = Pick<Dialect<SdkClient>, 'readLine' | 'events' | 'requestIdHeader'>;

/**
 * An answer, in the shape in which an SDK's `APIPromise` expects an HTTP exchange. Few callers want the `Response`,
 * and it costs more than all else that is done for a call, so it is made on demand.
 */
export class Answered {
  readonly options: Wishes;
  readonly requestLogID = 'batch';
  readonly retryOfRequestLogID = undefined;
  readonly startTime = 0;
  readonly #speech: Speech;
  readonly #endpoint: string;
  readonly #line: string;
  #response?: Response;
  #controller?: AbortController;
  /** Known once the answer has been read. */
  requestId: string | null = null;

  constructor(speech: Speech, endpoint: string, line: string, options: Wishes) {
    this.#speech = speech;
    this.#endpoint = endpoint;
    this.#line = line;
    this.options = options;
  }

  /** A new copy each time, since the SDKs change what they are given. */
  read(): HttpReply['body'] {
    const { body, requestId } = this.#speech.readLine(this.#line);
    this.requestId = requestId;
    return body;
  }

  get controller(): AbortController {
    this.#controller ??= new AbortController();
    return this.#controller;
  }

  get response(): Response {
    if (this.#response) return this.#response;
    const { stream } = this.options;
    const body = stream ? this.#stream() : JSON.stringify(this.read());
    const headers = new Headers({ 'content-type': stream ? 'text/event-stream' : 'application/json' });
    if (this.requestId) headers.set(this.#speech.requestIdHeader, this.requestId);
    this.#response = new Response(body, { status: 200, headers });
    return this.#response;
  }

  #stream(): ReadableStream<Uint8Array> {
    const { signal, includesUsage = false } = this.options;
    const events = this.#speech.events(this.#endpoint, this.read(), includesUsage)[Symbol.iterator]();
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
