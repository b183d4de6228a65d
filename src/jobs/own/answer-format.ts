import * as z from 'zod';
import type { Json, JsonObject } from '../../basics/json.js';
import type { Model } from '../../engine/model.js';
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
}

export const PLAIN_TEXT: AnswerFormat<string> = { read: ({ text }) => text.trim() };

const ANY_JSON = structured(z.any());

/** Asks for JSON that fits `schema`. `check` throws at an answer that does not, which is then asked for again. */
export function checkedFormat<Value>(
  schema: JsonObject,
  model: Model,
  check: (value: Json) => Value,
): AnswerFormat<Value> {
  return {
    schema,
    read(answer) {
      const parsed: Json = ANY_JSON.read(answer);
      return check(model.restore ? model.restore(schema, parsed) : parsed);
    },
  };
}

export function misfit(problems: Problem[]): Error {
  const told = problems.slice(0, 3).map(({ path, message }) => `${path.map(String).join('.')} ${message}`.trim());
  return new Error(`It does not fit the schema: ${told.join('; ')}`);
}
