import { OffpeakError } from '../basics/errors.js';
import { digest } from '../basics/hash.js';
import { isObject } from '../basics/json.js';
import type { BatchProvider } from '../engine/provider.js';
import type { Fields } from '../providers/wire.js';
import { Answered, type Wishes } from './answered.js';
import { Batcher } from './batcher.js';
import { Call, type Question } from './call.js';
import { type Dialect, type SdkClient, sdkError } from './dialect.js';
import type { BatchEvent } from './events.js';
import { decisiveHeaders } from './headers.js';
import { type Batching, isBatchOption } from './options.js';
import { modelIdOf, type PricedModel, pricedModel, questionOf } from './question.js';
import { reporter, withProgress } from './reporting.js';
import { variantOf } from './variant.js';

/** What an SDK's resource passes to `post`. */
export interface Posted extends Omit<Wishes, 'includesUsage'> {
  headers?: unknown;
}

const NO_WISHES: Wishes = Object.freeze({});

/** What a client has in common with those that `withOptions` makes of it. */
interface Family<Client extends SdkClient> {
  dialect: Dialect<Client>;
  batching: Batching;
  batcher: Batcher;
  emit(event: BatchEvent): void;
  /** By id, one for each account. */
  models: Map<string, PricedModel[]>;
}

/** Turns an SDK client's posts into calls. Clients that reach the provider in the same way have the same lane. */
export class Lane<Client extends SdkClient> {
  readonly family: Family<Client>;
  readonly client: Client;
  /** Stands for how this client differs from the first of its family. */
  private readonly variant: string;

  private constructor(family: Family<Client>, client: Client, variant: string) {
    this.family = family;
    this.client = client;
    this.variant = variant;
  }

  static first<Client extends SdkClient>(dialect: Dialect<Client>, client: Client, batching: Batching): Lane<Client> {
    const emit = reporter(client, batching.onEvent);
    const stateName = `client-${dialect.vendor}-${digest(client.baseURL.replace(/\/+$/, ''), 8)}`;
    const batcher = new Batcher(batching, stateName, emit);
    return new Lane({ dialect, batching, batcher, emit, models: new Map() }, client, '');
  }

  /** The lane of the client that `withOptions` has made. */
  with(client: Client, options: object): Lane<Client> {
    const ours = Object.keys(options).find(isBatchOption);
    if (ours) {
      const error = new OffpeakError('bad-option', `withOptions cannot change ${ours}. Make a new client.`);
      throw sdkError(this.family.dialect, client, error);
    }
    const variant = variantOf(options);
    return variant ? new Lane(this.family, client, digest(this.variant + variant)) : this;
  }

  post(endpoint: string, options: Posted | PromiseLike<Posted> | undefined): Promise<Answered> {
    if (isThenable(options)) return Promise.resolve(options).then((posted) => this.post(endpoint, posted));
    return new Promise((resolve, reject) => {
      const posted = partsOf(options ?? {});
      try {
        const question = this.question(endpoint, posted);
        this.family.batcher.add(new PostedCall(question, wishesOf(endpoint, posted), this, resolve, reject));
      } catch (error) {
        posted.__span?.span?.end();
        reject(sdkError(this.family.dialect, this.client, error));
      }
    });
  }

  private question(endpoint: string, { body, headers }: Posted): Question {
    const { dialect, batching, batcher, models } = this.family;
    const id = modelIdOf(body);
    const account = this.account(headers);
    let model = models.get(id)?.find((known) => known.account === account);
    if (!model) {
      model = pricedModel(dialect.vendor, account, id, batching);
      models.set(id, [...(models.get(id) ?? []), model]);
    }
    const question = questionOf(endpoint, body as Fields, model, batching.maxCost !== undefined);
    if (!model.isPriced) batcher.meter.unpriced.add(id);
    return question;
  }

  /** Names the way to the provider, without any key. The name is stored, and hashed into request ids. */
  private account(given: unknown): string {
    const { dialect, batching, batcher, emit } = this.family;
    const headers = decisiveHeaders(given);
    const isPlain = !headers && !this.variant;
    const account = isPlain
      ? dialect.vendor
      : `${dialect.vendor}-${digest(this.variant + JSON.stringify(headers), 12)}`;
    if (!batcher.providers.has(account)) {
      const provider: BatchProvider = dialect.connect(this.client, headers, batching);
      batcher.providers.set(account, withProgress(provider, emit));
    }
    return account;
  }
}

function isThenable(options: Posted | PromiseLike<Posted> | undefined): options is PromiseLike<Posted> {
  return Reflect.has(options ?? {}, 'then');
}

/** Anthropic's options have a new hidden class for each call. `Reflect` does not try to cache it, and is far faster. */
function partsOf(options: Posted): Posted {
  return {
    body: Reflect.get(options, 'body'),
    headers: Reflect.get(options, 'headers'),
    stream: Reflect.get(options, 'stream'),
    signal: Reflect.get(options, 'signal'),
    __span: Reflect.get(options, '__span'),
  };
}

/** A body is held until its answer comes only where an SDK reads it then. */
function wishesOf(endpoint: string, { stream, signal, body, __span }: Posted): Wishes {
  if (endpoint === '/v1/responses') return { stream, signal, body };
  if (!stream && !signal && !__span) return NO_WISHES;
  const includesUsage = isObject(body) && isObject(body.stream_options) && body.stream_options.include_usage === true;
  return { stream, signal, includesUsage, __span };
}

class PostedCall<Client extends SdkClient> extends Call {
  readonly #wishes: Wishes;
  readonly #lane: Lane<Client>;
  readonly #resolve: (answered: Answered) => void;
  readonly #reject: (error: unknown) => void;

  constructor(
    question: Question,
    wishes: Wishes,
    lane: Lane<Client>,
    resolve: (answered: Answered) => void,
    reject: (error: unknown) => void,
  ) {
    super(question, wishes.signal ?? undefined);
    this.#wishes = wishes;
    this.#lane = lane;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  resolve(line: Fields): void {
    const { dialect } = this.#lane.family;
    this.#resolve(new Answered(dialect, this.endpoint, dialect.readLine(line), this.#wishes));
  }

  reject(error: unknown): void {
    this.#wishes.__span?.span?.end();
    this.#reject(sdkError(this.#lane.family.dialect, this.#lane.client, error));
  }
}
