import { OffpeakError } from '../basics/errors.js';
import { type BatchProvider, ProviderError } from '../engine/provider.js';
import type { Vendor } from '../providers/known-models.js';
import type { Fields } from '../providers/wire.js';
import { Aborted, Unanswered } from './call.js';
import type { HeaderRecord } from './headers.js';
import type { Batching } from './options.js';

/** What an ordinary call would have got over HTTP. */
export interface HttpReply {
  status: number | undefined;
  body: Fields;
  requestId: string | null;
}

/** What both SDKs' clients have. */
export interface SdkClient {
  baseURL: string;
  logger: { warn(message: string): void; error(message: string, ...rest: unknown[]): void };
  logLevel: string | undefined;
}

/** All that differs between the SDKs. */
export interface Dialect<Client extends SdkClient> {
  vendor: Vendor;
  requestIdHeader: string;
  /** `headers` go with every request about its batches. */
  connect(client: Client, headers: HeaderRecord | undefined, batching: Batching): BatchProvider;
  readLine(line: Fields): HttpReply;
  /** A whole answer as server-sent events. */
  events(endpoint: string, answer: Fields, includesUsage: boolean): Iterable<string>;
  statusError(client: Client, status: number, body: Fields, headers: Headers): Error;
  AbortError: new () => Error;
  BaseError: new (message: string) => Error;
}

/** The event of a stream that names its events. */
export function namedEvent(event: { type: string } & Fields): string {
  return `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`;
}

/** One of our own errors as one of the SDK's, with its `code`. */
function ownError(BaseError: new (message: string) => Error, error: unknown): unknown {
  if (!(error instanceof OffpeakError)) return error;
  return Object.assign(new BaseError(error.message), { code: error.code, cause: error });
}

/** Whatever a call failed with, as the error that the SDK would throw. */
export function sdkError<Client extends SdkClient>(dialect: Dialect<Client>, client: Client, error: unknown): unknown {
  if (error instanceof Aborted) return new dialect.AbortError();
  if (error instanceof ProviderError) {
    if (error.cause instanceof dialect.BaseError) return error.cause;
    return ownError(dialect.BaseError, new OffpeakError('provider-failed', error.message, { cause: error.cause }));
  }
  if (!(error instanceof Unanswered)) return ownError(dialect.BaseError, error);
  const { status = 0, body, requestId } = dialect.readLine(error.line);
  const headers = new Headers(requestId ? { [dialect.requestIdHeader]: requestId } : {});
  const described = body.error ? body : { error: { message: error.message } };
  return dialect.statusError(client, status >= 400 ? status : error.status, described, headers);
}

/** Runs `work` so that our own errors come out as the SDK's. */
export function guardedBy<Value>(BaseError: new (message: string) => Error, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw ownError(BaseError, error);
  }
}

/** A request id, unless it could not stand in a header. */
export function requestIdOf(value: unknown): string | null {
  return typeof value === 'string' && /^[ -~]+$/.test(value) ? value : null;
}
