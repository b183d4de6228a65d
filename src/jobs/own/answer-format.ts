import * as z from 'zod';
import { isObject, type JsonObject } from '../../basics/json.js';
import type { Answer } from '../../engine/provider.js';
import { structured } from '../prompting.js';

/** What to ask for, and how to read what comes back. */
export interface AnswerFormat<Value = unknown> {
  schema?: JsonObject;
  read(answer: Answer): Value;
}

export interface Problem {
  path: PropertyKey[];
  message: string;
  /** The values that an enum allows there. */
  allowed?: unknown;
}

export type Check<Value> = (value: unknown) => { value: Value } | { problems: Problem[] };

export const PLAIN_TEXT: AnswerFormat<string> = { read: ({ text }) => text.trim() };

const ANY_JSON = structured(z.unknown());

/** A model adapts each schema object once, so one schema is always sent as the same object. */
const sentFor = new WeakMap<JsonObject, JsonObject>();

/** Asks for JSON that fits `schema`. An answer that fails `check` throws, and so is asked for again. */
export function checkedFormat<Value>(schema: JsonObject, check: Check<Value>): AnswerFormat<Value> {
  const { $schema: _, ...bare } = schema;
  const isWrapped = !(bare.type === 'object' || (bare.type === undefined && isObject(bare.properties)));
  const sent = sentFor.get(schema) ?? (isWrapped ? wrapped(bare) : { type: 'object', ...bare });
  sentFor.set(schema, sent);
  return {
    schema: sent,
    read(answer) {
      const parsed = ANY_JSON.read(answer);
      return conforming(isWrapped && isObject(parsed) && 'answer' in parsed ? parsed.answer : parsed, check);
    },
  };
}

/** Providers take only an object at the root, so a list, a word or a number is asked for inside one. */
function wrapped({ $defs, definitions, ...schema }: JsonObject): JsonObject {
  const whole = { type: 'object', properties: { answer: schema }, required: ['answer'], $defs, definitions };
  return JSON.parse(JSON.stringify(whole), (key, value) =>
    key === '$ref' && typeof value === 'string'
      ? value.replace(/^#(?=$|\/(?!\$defs|definitions))/, '#/properties/answer')
      : value,
  );
}

/**
 * The checked value, after undoing what structured output itself brings about: an optional field that has to come
 * back as null, and an enum's word in another letter case.
 */
export function conforming<Value>(value: unknown, check: Check<Value>): Value {
  const first = check(value);
  if ('value' in first) return first.value;
  const box = { value: structuredClone(value) };
  for (const { path, allowed } of first.problems) mend(box, ['value', ...path], allowed);
  const second = check(box.value);
  if ('value' in second) return second.value;
  // Within a union, a validator may not say which field is at fault.
  const third = check(JSON.parse(JSON.stringify(box.value ?? null), (_, each) => each ?? undefined));
  if ('value' in third) return third.value;
  const told = second.problems
    .slice(0, 3)
    .map(({ path, message }) => `${path.map(String).join('.')} ${message}`.trim());
  throw new Error(`It does not fit the schema: ${told.join('; ')}`);
}

function mend(holder: unknown, [key, ...rest]: PropertyKey[], allowed: unknown): void {
  if (key === undefined || typeof holder !== 'object' || holder === null || !Object.hasOwn(holder, key)) return;
  const value: unknown = Reflect.get(holder, key);
  if (rest.length > 0) {
    mend(value, rest, allowed);
  } else if (value === null && !Array.isArray(holder)) {
    Reflect.deleteProperty(holder, key);
  } else if (typeof value === 'string' && Array.isArray(allowed)) {
    const word = allowed.find((each) => typeof each === 'string' && each.toLowerCase() === value.trim().toLowerCase());
    Reflect.set(holder, key, word ?? value);
  }
}
