import { isObject, type Json, type JsonObject } from '../../basics/json.js';
import { admitsNull, type Shape, shapeOf } from '../schema/shape.js';
import { amountOf, textOf } from '../wire.js';
import { textMatching } from './pattern.js';

/** A schema may demand any length; a placeholder need not fill the memory to obey. */
const MAX_SIZE = 1000;

const FORMATTED = new Map([
  ['date-time', '2000-01-01T00:00:00Z'],
  ['date', '2000-01-01'],
  ['time', '00:00:00Z'],
  ['duration', 'P1D'],
  ['email', 'sample@example.com'],
  ['hostname', 'sample.example.com'],
  ['uri', 'https://example.com/sample'],
  ['url', 'https://example.com/sample'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
  ['uuid', '00000000-0000-4000-8000-000000000000'],
]);

/** A value that obeys the schema, but for rules that tie one part to another. `seed` varies the choices. */
export function placeholderFor(schema: JsonObject, seed: number): Json {
  return fill(shapeOf(schema), 'answer', seed);
}

function fill(shape: Shape, name: string, seed: number): Json {
  const { source } = shape;
  switch (shape.kind) {
    case 'object': {
      const wanted = shape.fields.filter((field) => field.required || field.shape.kind !== 'free');
      return Object.fromEntries(wanted.map((field) => [field.name, fill(field.shape, field.name, seed)]));
    }
    case 'array': {
      const least = Math.max(amountOf(source.minItems), shape.items.kind === 'free' ? 0 : 1);
      const length = Math.min(least, Number(source.maxItems ?? MAX_SIZE), MAX_SIZE);
      return Array.from({ length }, (_, index) =>
        fill(shape.items, index ? `${index + 1} of ${name}` : name, seed + index),
      );
    }
    case 'choice': {
      const option = shape.options.find(({ kind }) => kind !== 'null' && kind !== 'free');
      if (option) return fill(option, name, seed);
      return admitsNull(shape) || !shape.options[0] ? null : fill(shape.options[0], name, seed);
    }
    case 'literal':
      return shape.values[seed % shape.values.length] ?? null;
    case 'string':
      return text(source, name);
    case 'number':
    case 'integer':
      return number(source, shape.kind === 'integer', seed);
    case 'boolean':
      return seed % 2 === 0;
    case 'null':
      return null;
    case 'free':
      return anything(source, seed);
  }
}

function text({ format, pattern, examples, default: usual, minLength, maxLength }: JsonObject, name: string): string {
  const example = pattern && textOf(Array.isArray(examples) ? examples[0] : usual);
  const plain = `Sample ${name}`
    .padEnd(Math.min(amountOf(minLength), MAX_SIZE), '.')
    .slice(0, Number(maxLength ?? MAX_SIZE));
  return FORMATTED.get(textOf(format)) ?? (textOf(example) || (pattern ? textMatching(textOf(pattern), plain) : plain));
}

function number(
  { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf }: JsonObject,
  isWhole: boolean,
  seed: number,
): number {
  const low = Number(exclusiveMinimum ?? minimum ?? Number.NEGATIVE_INFINITY);
  const high = Number(exclusiveMaximum ?? maximum ?? Number.POSITIVE_INFINITY);
  const step = amountOf(multipleOf) || 1;
  const above = Math.ceil(low / step) * step;
  const below = Math.floor(high / step) * step;
  const candidates = [
    (1 + (seed % 5)) * step,
    above,
    above + step,
    below,
    below - step,
    ...(isWhole ? [] : [(low + high) / 2]),
  ];
  const isAllowed = (value: number): boolean =>
    Number.isFinite(value) && value >= low && value <= high && value !== exclusiveMinimum && value !== exclusiveMaximum;
  return candidates.find(isAllowed) ?? 0;
}

function anything({ type, const: only, enum: values, prefixItems, items }: JsonObject, seed: number): Json {
  const literal = only ?? (Array.isArray(values) ? values[0] : undefined);
  if (literal !== undefined) return literal;
  if (type !== 'array') return type === 'object' ? {} : 'Sample';
  const tuple = prefixItems ?? items;
  return Array.isArray(tuple)
    ? tuple.map((item) => (isObject(item) && !item.$ref ? placeholderFor(item, seed) : null))
    : [];
}
