import { isObject } from '../basics/json.js';
import { fieldsOf } from '../providers/wire.js';

/** The headers that say who pays or what a request means. A batch has one set of them, and takes no others. */
const DECISIVE = [
  'authorization',
  'api-key',
  'x-api-key',
  'openai-organization',
  'openai-project',
  'openai-beta',
  'anthropic-beta',
  'anthropic-version',
  'anthropic-workspace-id',
  'anthropic-user-profile-id',
];

/** `null` removes a header. */
export type HeaderRecord = Record<string, string | null>;

/** Visits headers in any of the forms that the SDKs take, with their names in lower case. */
function eachHeader(headers: unknown, visit: (name: string, value: string | null) => void): void {
  if (isObject(headers) && headers.values instanceof Headers && headers.nulls instanceof Set) {
    eachHeader(headers.values, visit);
    for (const name of headers.nulls) visit(name, null);
    return;
  }
  const entries = headers instanceof Headers || Array.isArray(headers) ? headers : Object.entries(headers ?? {});
  for (const [name, value] of entries) {
    if (value !== undefined) visit(name.toLowerCase(), value === null ? null : String(value));
  }
}

export function decisiveHeaders(headers: unknown): HeaderRecord | undefined {
  let found: HeaderRecord | undefined;
  if (headers) {
    eachHeader(headers, (name, value) => {
      if (DECISIVE.includes(name)) found = { ...found, [name]: value };
    });
  }
  return found;
}

/** The client, or one like it that sends these headers on top of its default ones. */
export function withHeaders<Client extends { withOptions(options: { defaultHeaders: HeaderRecord }): Client }>(
  client: Client,
  headers: HeaderRecord | undefined,
): Client {
  if (!headers) return client;
  // Both SDKs keep their options here, and `withOptions` replaces default headers where they should be merged.
  const usual: HeaderRecord = {};
  eachHeader(fieldsOf(fieldsOf(client)._options).defaultHeaders, (name, value) => {
    usual[name] = value;
  });
  return client.withOptions({ defaultHeaders: { ...usual, ...headers } });
}
