import * as z from 'zod';
// By name: through `z.core`, every locale of Zod would end up in the bundles.
import { $ZodError, $ZodType } from 'zod/v4/core';
import type { JsonObject } from '../../basics/json.js';
import type { Model } from '../../engine/model.js';
import { type AnswerFormat, checkedFormat, misfit } from './answer-format.js';
import type { Schema } from './define-job.js';

/** Schemas that a job makes anew for each row come to one object here, which a model then adapts once. */
const known = new Map<string, JsonObject>();
const MOST_KNOWN = 200;
const converted = new WeakMap<object, JsonObject>();

/** What the model should write, which is the schema's input side. */
export function jsonSchemaOf(schema: Schema<unknown>): JsonObject {
  const earlier = converted.get(schema);
  if (earlier) return earlier;
  // Zod 4's `instanceof` goes by traits, so it knows the schemas of any copy.
  if (!(schema instanceof $ZodType)) throw new TypeError('A schema should be made with Zod 4.');
  const { $schema: _, ...json } = z.toJSONSchema(schema, { io: 'input' });
  const text = JSON.stringify(json);
  if (known.size >= MOST_KNOWN) known.clear();
  const shared: JsonObject = known.get(text) ?? JSON.parse(text);
  known.set(text, shared);
  converted.set(schema, shared);
  return shared;
}

export function zodFormat<Value>(schema: Schema<Value>, model: Model): AnswerFormat<Value> {
  return checkedFormat(jsonSchemaOf(schema), model, (value) => parsed(schema, value));
}

/** Throws a message of one line, where Zod's own is a page of JSON. */
export function parsed<Value>(schema: Schema<Value>, value: unknown): Value {
  try {
    return schema.parse(value);
  } catch (error) {
    throw error instanceof $ZodError ? misfit(error.issues) : error;
  }
}
