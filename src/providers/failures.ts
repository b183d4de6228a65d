import { messageOf } from '../basics/errors.js';
import { isObject } from '../basics/json.js';
import { clip, oneLine } from '../basics/plain-text.js';
import { type Fault, type FaultCause, ProviderError } from '../engine/provider.js';
import type { Vendor } from './known-models.js';
import { type Fields, fieldsOf, textOf } from './wire.js';

const MESSAGE_LIMIT = 500;
/** A shorter one is a dummy, and masking it would only spoil ordinary words. */
const SHORTEST_KEY = 8;
const NO_CREDIT_CODE = /billing|insufficient_quota|insufficient_credit|spend_limit_reached/;
/** Anthropic reports these as invalid requests, with nothing but the wording to tell them by. */
const NO_CREDIT_WORDING = /credit balance is too low|reached your specified .{0,30}usage limits/i;

/** The cause, when an error is about the account and not the request. */
function accountCause(error: Fields, status?: number): 'no-credit' | 'queue-full' | undefined {
  const codes = [error.type, error.code, fieldsOf(error.details).error_code].map(textOf).join(' ');
  if (status === 402 || NO_CREDIT_CODE.test(codes) || NO_CREDIT_WORDING.test(textOf(error.message))) return 'no-credit';
  return error.code === 'token_limit_exceeded' ? 'queue-full' : undefined;
}

/** A provider's error object as a fault, whose cause is `usual` unless the account is to blame. */
export function faultOf(error: Fields, usual: FaultCause, status?: number): Fault {
  const wording = textOf(error.message) || textOf(error.code) || textOf(error.type) || 'The provider gave no reason.';
  return { kind: 'fault', cause: accountCause(error, status) ?? usual, message: tidy(wording) };
}

export function tidy(message: string): string {
  return clip(oneLine(message), MESSAGE_LIMIT);
}

/** Whether the same request would get this HTTP status again. */
export function isFinal(status: number): boolean {
  return status >= 400 && status < 500 && ![408, 409, 429].includes(status);
}

export function statusOf(error: unknown): number | undefined {
  const { status } = fieldsOf(error);
  return typeof status === 'number' ? status : undefined;
}

/** The provider's error object in an SDK's error. Anthropic's SDK keeps the envelope around it. */
export function errorBodyOf(error: unknown): Fields {
  const body = fieldsOf(fieldsOf(error).error);
  return isObject(body.error) ? body.error : body;
}

function reasonOf(error: unknown): ProviderError['reason'] {
  const status = statusOf(error);
  if (status === undefined || status < 400 || status >= 500 || status === 408 || status === 409) return 'unclear';
  const cause = accountCause(errorBodyOf(error), status);
  if (cause) return cause;
  if (status === 401 || status === 403) return 'auth';
  return status === 429 ? 'busy' : 'invalid';
}

interface Client {
  apiKey: string | null;
  baseURL: string;
}

/** Any failure of an SDK call, with the SDK's own error as its cause. */
export function providerError(error: unknown, { apiKey, baseURL }: Client): ProviderError {
  if (error instanceof ProviderError) return error;
  const host = URL.canParse(baseURL) ? new URL(baseURL).host : 'The provider';
  const status = statusOf(error);
  const wording = textOf(errorBodyOf(error).message) || withoutStatus(withSystemCode(error), status);
  // Some services quote a key that they reject.
  const safe = tidy(apiKey && apiKey.length >= SHORTEST_KEY ? wording.replaceAll(apiKey, '***') : wording);
  const message = `${host} ${status ? `answered ${status}` : 'gave no usable reply'}: ${safe}`;
  return new ProviderError(reasonOf(error), message, { cause: error, isTooLarge: status === 413 });
}

/** An SDK's own message starts with the status, and so may the page that it quotes. */
function withoutStatus(message: string, status: number | undefined): string {
  return message.replace(new RegExp(`^(${status} )+`), '').replace('status code (no body)', 'no reason given');
}

/** The SDKs say only "Connection error", and keep the reason, such as ECONNREFUSED, among the causes. */
function withSystemCode(error: unknown): string {
  const cause = fieldsOf(fieldsOf(error).cause);
  const code = textOf(cause.code) || textOf(fieldsOf(cause.cause).code);
  return code ? `${messageOf(error)} (${code})` : messageOf(error);
}

/** Runs SDK calls so that they fail only with a `ProviderError`. */
export async function guarded<Value>(client: Client, calls: () => PromiseLike<Value>): Promise<Value> {
  try {
    return await calls();
  } catch (error) {
    throw providerError(error, client);
  }
}

/** As `guarded`, but a 404 gives nothing. */
export function unlessGone<Value>(client: Client, calls: () => PromiseLike<Value>): Promise<Value | undefined> {
  return guarded(client, calls).catch((error: ProviderError) => {
    if (statusOf(error.cause) !== 404) throw error;
    return undefined;
  });
}

// A proxy or a wrong base URL may answer in the API's place. Taking that for "no such batch" would buy the work again.

export function notTheApi(): Error {
  return new Error("A page came in place of the API's reply. Check the base URL, and any proxy");
}

/** The batch or file, or nothing when the API itself says that it has none, which it does with an `error` object. */
export async function retrieved<Value>(call: PromiseLike<Value>, sdk: Vendor): Promise<Value | undefined> {
  let found: Value;
  try {
    found = await call;
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    // Anthropic's SDK keeps the whole of any JSON body, and OpenAI's only its `error`.
    const kept = fieldsOf(error).error;
    if (!isObject(sdk === 'anthropic' ? fieldsOf(kept).error : kept)) throw notTheApi();
    return undefined;
  }
  if (!isObject(found)) throw notTheApi();
  return found;
}

/** The SDKs take a reply that is not JSON for an empty list. */
export async function listed<Page>(call: {
  withResponse(): Promise<{ data: Page; response: Response }>;
}): Promise<Page> {
  const { data, response } = await call.withResponse();
  if (!response.headers.get('content-type')?.includes('json')) throw notTheApi();
  return data;
}

/** A create may have taken effect even though its reply makes no sense. */
export function createdId(reply: unknown): string {
  const id = textOf(fieldsOf(reply).id);
  if (!id) throw new ProviderError('unclear', "The provider's reply held no id.");
  return id;
}
