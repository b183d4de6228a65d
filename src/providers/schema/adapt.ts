import type { Json, JsonObject } from '../../basics/json.js';
import { textOf } from '../wire.js';
import { admitsNull, type Field, type Scalar, type Shape, shapeOf } from './shape.js';

/** The field that holds an answer whose schema is not an object's. */
export const WRAPPER = 'value';

const NUMBER_BOUNDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'];
const CONSTRAINTS: Partial<Record<Shape['kind'], string[]>> = {
  string: ['format', 'pattern', 'minLength', 'maxLength', 'not'],
  number: NUMBER_BOUNDS,
  integer: NUMBER_BOUNDS,
  array: ['minItems', 'maxItems', 'uniqueItems', 'contains'],
  object: ['minProperties', 'maxProperties', 'dependentRequired', 'dependencies', 'if', 'then', 'else', 'not'],
};
const FORMATS = ['date-time', 'time', 'date', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uuid'];

interface Dialect {
  /** Whether the provider enforces a constraint. The others are put into words. */
  enforces(keyword: string, value: Json): boolean;
  /** How many optional fields, unions and enum values one schema may have. */
  optional: number;
  unions: number;
  literals: number;
}

const ANY = Number.POSITIVE_INFINITY;
const IN_WORDS: Dialect = { enforces: () => true, optional: ANY, unions: ANY, literals: ANY };

const DIALECTS = {
  anthropic: {
    enforces: (keyword, value) =>
      keyword === 'format' ? [...FORMATS, 'uri'].includes(textOf(value)) : keyword === 'minItems' && value === 1,
    optional: 24,
    unions: 16,
    literals: ANY,
  },
  openai: {
    enforces: (keyword, value) =>
      keyword === 'format'
        ? FORMATS.includes(textOf(value))
        : typeof value === 'number' && !/Length|Properties/.test(keyword),
    optional: 0,
    unions: ANY,
    literals: 1000,
  },
  portable: { enforces: () => false, optional: 0, unions: ANY, literals: 1000 },
} satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;

const adapted = new WeakMap<JsonObject, Map<Dialect, JsonObject | undefined>>();

/**
 * The nearest schema that the provider's structured output accepts, or nothing when it has too many parts of one
 * kind. `restoreAnswer` maps an answer back.
 */
export function adaptSchema(schema: JsonObject, name: DialectName): JsonObject | undefined {
  return adapt(schema, DIALECTS[name]);
}

/** Asks for an answer of the same form as `adaptSchema` does, for when nothing enforces it. */
export function schemaInWords(schema: JsonObject): string {
  return `Give your final answer as one JSON object, and nothing else, that matches this JSON Schema:\n${JSON.stringify(adapt(schema, IN_WORDS))}`;
}

function adapt(schema: JsonObject, dialect: Dialect): JsonObject | undefined {
  const known = adapted.get(schema) ?? new Map<Dialect, JsonObject | undefined>();
  if (known.has(dialect)) return known.get(dialect);
  const shape = shapeOf(schema);
  const root: Shape =
    shape.kind === 'object'
      ? shape
      : { kind: 'object', fields: [{ name: WRAPPER, shape, required: true }], source: {} };
  const left = { ...dialect };
  const result = write(root, left, schema);
  adapted.set(schema, known.set(dialect, left.unions < 0 || left.literals < 0 ? undefined : result));
  return known.get(dialect);
}

/** Uses up the allowances in `left` as it goes. */
function write(shape: Shape, left: Dialect, root: JsonObject): JsonObject {
  const { source } = shape;
  const schema = skeleton(shape, left, root);
  if (schema.anyOf) left.unions -= 1;
  if (shape.kind === 'literal') left.literals -= shape.values.length;
  const notes = shape.kind === 'free' ? [`JSON text that matches this schema: ${withDefinitions(source, root)}`] : [];
  for (const keyword of CONSTRAINTS[shape.kind] ?? []) {
    const value = source[keyword];
    // Zod bounds every integer by the largest safe one, which tells a model nothing.
    if (value === undefined || (typeof value === 'number' && Math.abs(value) === Number.MAX_SAFE_INTEGER)) continue;
    if (left.enforces(keyword, value)) schema[keyword] = value;
    else notes.push(`(${keyword}: ${JSON.stringify(value)})`);
  }
  const description = [textOf(source.description ?? source.title), ...notes].filter(Boolean).join(' ');
  return description ? { ...schema, description } : schema;
}

function skeleton(shape: Shape, left: Dialect, root: JsonObject): JsonObject {
  if (shape.kind === 'free') return { type: 'string' };
  if (shape.kind === 'literal') return literals(shape.values);
  if (shape.kind === 'array') return { type: 'array', items: write(shape.items, left, root) };
  if (shape.kind === 'choice') return { anyOf: shape.options.map((option) => write(option, left, root)) };
  if (shape.kind !== 'object') return { type: shape.kind };
  const fields = shape.fields.map((field) => writeField(field, left, root));
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    required: fields.flatMap(({ name, required }) => (required ? name : [])),
    additionalProperties: false,
  };
}

/** An optional field stays so while it may. Then it is required, with null for "absent". */
function writeField(
  { name, shape, required }: Field,
  left: Dialect,
  root: JsonObject,
): { name: string; schema: JsonObject; required: boolean } {
  const schema = write(shape, left, root);
  if (required || left.optional-- > 0) return { name, schema, required };
  if (admitsNull(shape)) return { name, schema, required: true };
  const { anyOf } = schema;
  if (Array.isArray(anyOf)) return { name, schema: { ...schema, anyOf: [...anyOf, { type: 'null' }] }, required: true };
  left.unions -= 1;
  return { name, schema: { anyOf: [schema, { type: 'null' }] }, required: true };
}

/** Providers want a type beside every `enum`. */
function literals(values: Scalar[]): JsonObject {
  const typeOf = (value: Scalar): string => (value === null ? 'null' : typeof value);
  const groups = [...new Set(values.map(typeOf))].map((type) =>
    type === 'null' ? { type } : { type, enum: values.filter((value) => typeOf(value) === type) },
  );
  return groups.length === 1 && groups[0] ? groups[0] : { anyOf: groups };
}

function withDefinitions(source: JsonObject, { $defs, definitions }: JsonObject): string {
  const text = JSON.stringify(source);
  return text.includes('"$ref"') ? JSON.stringify({ ...source, $defs, definitions }) : text;
}
