import { isObject, type Json, type JsonObject } from '../basics/json.js';
import type { Settings } from '../config/settings.js';
import type { Effort, Encoded, Message, Prompt } from '../engine/model.js';
import { adaptSchema, type DialectName, schemaInWords } from './schema/adapt.js';
import type { ServiceKind } from './service.js';
import { amountOf, type Fields } from './wire.js';

/** What an encoder knows of its model. */
export interface Encoding {
  id: string;
  kind: ServiceKind;
  cache: Settings['cache'];
  efforts: readonly Effort[];
  outputLimit?: number;
  params?: JsonObject;
  endpoint?: string;
}

export const OUTPUT_CAPS = ['max_tokens', 'max_completion_tokens', 'max_output_tokens'];
/** JSON.stringify escapes only the surrogates that have no partner. Escaped backslashes are matched to step over them. */
const LONE_SURROGATE = /\\(?:\\|ud[89a-f][0-9a-f]{2})/g;

export function turnsOf({ user }: Prompt): Message[] {
  return typeof user === 'string' ? [{ role: 'user', text: user }] : user;
}

/**
 * The system prompt, and the schema for structured output to enforce. Where there is no `dialect`, or the schema is
 * beyond it, the system prompt gives the schema instead.
 */
export function instructionsOf(
  { system, schema }: Prompt,
  dialect: DialectName | undefined,
  alwaysInWords = false,
): { system?: string; schema?: JsonObject } {
  const enforced = schema && dialect && adaptSchema(schema, dialect);
  const words = schema && (alwaysInWords || !enforced) && schemaInWords(schema);
  return { system: [system?.trim() && system, words].filter(Boolean).join('\n\n') || undefined, schema: enforced };
}

/** The effort asked for, or the model's highest when that is beyond it. */
export function effortFor({ effort }: Prompt, { efforts }: Encoding): Effort | undefined {
  return effort && (efforts.includes(effort) ? effort : efforts.at(-1));
}

/** Adds the output limit under the name `cap`, and the user's `params`, whose own limit takes its place. */
export function finish(endpoint: string, cap: string, fields: JsonObject, prompt: Prompt, encoding: Encoding): Encoded {
  const { id, params, outputLimit = Number.POSITIVE_INFINITY } = encoding;
  const givenCap = params ? capIn(params) : 0;
  const maxTokens = givenCap || Math.min(prompt.maxTokens, outputLimit);
  const own = { model: id, [cap]: givenCap ? undefined : maxTokens, ...fields };
  return { endpoint, body: wellFormedJson(params ? overlay(own, params) : own), maxTokens };
}

/** JSON with no half of a surrogate pair, for one of which a provider may refuse a whole batch. */
export function wellFormedJson(value: object): string {
  const json = JSON.stringify(value);
  return json.includes('\\ud') ? json.replace(LONE_SURROGATE, (found) => (found.length > 2 ? '\ufffd' : found)) : json;
}

/** The limit on output tokens that a body sets, under any of its names, or 0. */
export function capIn(params: Fields): number {
  return Math.max(...OUTPUT_CAPS.map((cap) => amountOf(params[cap])));
}

/** Objects merge, and `null` removes a field. */
function overlay(base: JsonObject, changes: JsonObject): JsonObject {
  const merged = Object.entries(changes).map(([key, change]): [string, Json | undefined] => {
    const current = Object.hasOwn(base, key) ? base[key] : undefined;
    return [key, isObject(current) && isObject(change) ? overlay(current, change) : (change ?? undefined)];
  });
  return { ...base, ...Object.fromEntries(merged) };
}

/** The turn as the provider wrote it, unless it came from another kind of model, as after a change of settings. */
export function nativeTurn(native: Json | undefined, format: string): Json[] | undefined {
  const turn = isObject(native) ? native[format] : undefined;
  return Array.isArray(turn) ? turn : undefined;
}
