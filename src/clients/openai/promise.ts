import { APIPromise, type OpenAI } from 'openai';
import { Stream } from 'openai/core/streaming';
import { isObject } from '../../basics/json.js';
import type { Answered } from '../answered.js';

type Exchange = Awaited<ConstructorParameters<typeof APIPromise>[1]>;
type Read<Value> = (client: OpenAI, answered: Answered) => Value;

/** The SDK's promise, over an answer from a batch. */
export class BatchPromise<Value> extends APIPromise<Value> {
  readonly #client: OpenAI;
  readonly #answered: Promise<Answered>;
  readonly #read: Read<Value>;

  constructor(client: OpenAI, answered: Promise<Answered>, read = readAnswer as Read<Value>) {
    // `Answered` has all that the promise reads of an exchange.
    super(client, answered as Promise<never>, read as Read<Value> & (() => never));
    this.#client = client;
    this.#answered = answered;
    this.#read = read;
  }

  /** As the SDK's, which would have a whole `Response` made to read one header of it. */
  override _thenUnwrap<Next>(transform: (data: Value, exchange: Exchange) => Next): APIPromise<Next> {
    const read = this.#read;
    return new BatchPromise(this.#client, this.#answered, (client, answered) =>
      withRequestId(transform(read(client, answered), answered as Answered & Exchange), answered),
    );
  }
}

function readAnswer(client: OpenAI, answered: Answered): unknown {
  if (answered.options.stream) return Stream.fromSSEResponse(answered.response, answered.controller, client);
  return withRequestId(answered.reply.body, answered);
}

function withRequestId<Value>(value: Value, { reply }: Answered): Value {
  return isObject(value) ? Object.defineProperty(value, '_request_id', { value: reply.requestId }) : value;
}
