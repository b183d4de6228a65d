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

/** Any of the forms in which the SDKs take headers, as a record with lower-case names. */
function headerRecord(headers: unknown): HeaderRecord {
  if (isObject(headers) && headers.values instanceof Headers && headers.nulls instanceof Set) {
    return { ...headerRecord(headers.values), ...headerRecord([...headers.nulls].map((name) => [name, null])) };
  }
  const entries = headers instanceof Headers || Array.isArray(headers) ? headers : Object.entries(headers ?? {});
  const record: HeaderRecord = {};
  for (const [name, value] of entries) {
    if (value !== undefined) record[name.toLowerCase()] = value === null ? null : String(value);
  }
  return record;
}

export function decisiveHeaders(headers: unknown): HeaderRecord | undefined {
  if (!headers) return undefined;
  let found: HeaderRecord | undefined;
  const all = headerRecord(headers);
  for (const name of DECISIVE) if (all[name] !== undefined) found = { ...found, [name]: all[name] };
  return found;
}

/** The client, or one like it that sends these headers on top of its default ones. */
export function withHeaders<Client extends { withOptions(options: { defaultHeaders: HeaderRecord }): Client }>(
  client: Client,
  headers: HeaderRecord | undefined,
): Client {
  if (!headers) return client;
  // Both SDKs keep their options here, and `withOptions` replaces default headers where they should be merged.
  const { defaultHeaders } = fieldsOf(fieldsOf(client)._options);
  return client.withOptions({ defaultHeaders: { ...headerRecord(defaultHeaders), ...headers } });
}
