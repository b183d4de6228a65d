import { isObject, type Json, type JsonObject, parseJson } from '../../basics/json.js';
import { WRAPPER } from './adapt.js';
import { admitsNull, type Field, type Scalar, type Shape, shapeOf } from './shape.js';

/** Undoes `adaptSchema` for any provider. What fits neither schema is left as it is, for validation to report. */
export function restoreAnswer(schema: JsonObject, answer: Json): Json {
  const shape = shapeOf(schema);
  const isWrapped = shape.kind !== 'object' && isObject(answer) && Object.keys(answer).join() === WRAPPER;
  return restore(isWrapped ? (answer[WRAPPER] ?? null) : answer, shape);
}

function restore(value: Json, shape: Shape): Json {
  if (shape.kind === 'free' && typeof value === 'string') {
    const parsed = parseJson(value) as Json | undefined;
    return parsed === undefined ? value : parsed;
  }
  if (shape.kind === 'literal') return literalLike(value, shape.values) ?? value;
  if (shape.kind === 'array' && Array.isArray(value)) return value.map((item) => restore(item, shape.items));
  if (shape.kind === 'object' && isObject(value)) return restoreFields(value, shape.fields);
  const option = shape.kind === 'choice' && shape.options.find((candidate) => fits(value, candidate));
  return option ? restore(value, option) : value;
}

function restoreFields(object: JsonObject, fields: Field[]): JsonObject {
  const entries = Object.entries(object).flatMap(([name, value = null]): [string, Json][] => {
    const field = fields.find((candidate) => candidate.name === name);
    if (!field) return [[name, value]];
    return value === null && !field.required && !admitsNull(field.shape) ? [] : [[name, restore(value, field.shape)]];
  });
  return Object.fromEntries(entries);
}

/** Anthropic does not promise an enum's letter case. */
function literalLike(value: Json, values: Scalar[]): Scalar | undefined {
  const exact = values.find((candidate) => candidate === value);
  if (exact !== undefined || typeof value !== 'string') return exact;
  return values.find((candidate) => typeof candidate === 'string' && candidate.toLowerCase() === value.toLowerCase());
}

/** Whether the provider could have written `value` for this branch of a union. */
function fits(value: Json, shape: Shape): boolean {
  if (shape.kind === 'literal') return literalLike(value, shape.values) !== undefined;
  if (shape.kind === 'choice') return shape.options.some((option) => fits(value, option));
  if (shape.kind === 'array') return Array.isArray(value) && value.every((item) => fits(item, shape.items));
  if (shape.kind === 'null') return value === null;
  if (shape.kind === 'free') return typeof value === 'string';
  if (shape.kind !== 'object') return typeof value === shape.kind.replace('integer', 'number');
  if (!isObject(value) || Object.keys(value).some((key) => !shape.fields.some(({ name }) => name === key)))
    return false;
  return shape.fields.every(({ name, shape: inner, required }) => {
    const given = Object.hasOwn(value, name) ? value[name] : undefined;
    return given === undefined ? !required : fits(given, inner) || (given === null && !required);
  });
}
