import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { placeholderFor } from '../../src/providers/sandbox/placeholder.js';
import { adaptSchema } from '../../src/providers/schema/adapt.js';
import { restoreAnswer } from '../../src/providers/schema/restore.js';
import { schemaObjection } from '../support/anthropic.js';
import type { Wire } from '../support/model.js';
import { strictObjection } from '../support/openai-wire.js';

const ajv = new Ajv2020({ strict: false, validateSchema: false, ownProperties: true, code: { optimize: false } });
const OBJECTIONS = { anthropic: schemaObjection, openai: strictObjection, portable: strictObjection };
const DIALECTS = ['anthropic', 'openai', 'portable'] as const;

function schemas(leaves: object[]) {
  const $defs = { word: { type: 'string' }, tree: { type: 'object', properties: { next: { $ref: '#/$defs/tree' } } } };
  const { node } = fc.letrec<{ node: object }>((tie) => {
    const field = fc.tuple(fc.constantFrom('a', 'b', 'value', 'type', 'toString', 'é/~'), tie('node'), fc.boolean());
    const object = fc.uniqueArray(field, { minLength: 1, maxLength: 4, selector: ([name]) => name }).map((fields) => ({
      type: 'object',
      properties: Object.fromEntries(fields.map(([name, schema]) => [name, schema])),
      required: fields.flatMap(([name, , isRequired]) => (isRequired ? name : [])),
    }));
    return {
      node: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(...leaves),
        object,
        tie('node').map((items) => ({ type: 'array', items })),
        tie('node').map((inner) => ({ anyOf: [inner, { type: 'null' }] })),
        object.map((base) => ({ allOf: [base, { properties: { extra: { type: 'boolean' } }, required: ['extra'] }] })),
      ),
    };
  });
  return node.map((schema): Wire => ({ ...schema, $defs }));
}

/** With no bound that only words could convey, so whatever obeys the adaptation should obey these. */
const UNBOUNDED = [
  { type: 'string', default: 'x' },
  { type: 'integer' },
  { type: ['number', 'boolean', 'null'] },
  { enum: ['Low', 'high', 3, null] },
  { const: 'only' },
  { oneOf: [{ type: 'string' }, { type: 'integer' }] },
  { $ref: '#/$defs/word', description: 'A word' },
  { $ref: '#/$defs/tree' },
  { type: 'object', additionalProperties: { type: 'number' } },
  {},
];
const BOUNDED = [
  { type: 'string', minLength: 30, maxLength: 40 },
  { type: 'string', pattern: '^(?:[A-Z]{3}|x)-\\d+(\\.[^.\\s]+)?$' },
  { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 },
  { type: 'integer', minimum: 100, multipleOf: 7 },
  { type: 'array', items: { type: 'string' }, minItems: 2, uniqueItems: true },
  { type: 'array', prefixItems: [{ type: 'number' }, { type: 'string' }], minItems: 2 },
];

/** What a model held to an adapted schema might write. */
function answersTo(schema: Wire): fc.Arbitrary<Wire> {
  if (schema.anyOf) return fc.oneof(...schema.anyOf.map(answersTo));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.items) return fc.array(answersTo(schema.items), { maxLength: 2 });
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, inner]) => [name, answersTo(inner)]);
    return fc.record(Object.fromEntries(fields), { requiredKeys: schema.required });
  }
  if (schema.description?.includes('JSON text')) {
    return fc.constant(JSON.stringify(placeholderFor(JSON.parse(schema.description.replace(/^.*?schema: /, '')), 0)));
  }
  const plain = { string: fc.constantFrom('text', '12', 'null'), boolean: fc.boolean(), null: fc.constant(null) };
  return plain[schema.type as 'string'] ?? fc.integer();
}

describe.each(DIALECTS)('adapted for %s', (dialect) => {
  test('a schema is one that the provider takes, and the original is left alone', () => {
    let taken = 0;
    const property = fc.property(schemas([...UNBOUNDED, ...BOUNDED]), (schema) => {
      const before = JSON.stringify(schema);
      const adapted = adaptSchema(schema, dialect);
      if (adapted) taken += 1;
      expect([adapted && OBJECTIONS[dialect](adapted), JSON.stringify(schema)]).toEqual([undefined, before]);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
    expect(taken).toBeGreaterThan(270);
  });

  test('any answer to it is restored to one that the original accepts', () => {
    const property = fc.property(schemas(UNBOUNDED), (schema) => {
      const adapted = adaptSchema(schema, dialect);
      fc.pre(adapted !== undefined);
      for (const answer of fc.sample(answersTo(adapted), { seed: 3, numRuns: 5 })) {
        ajv.validate(schema, restoreAnswer(schema, answer));
        expect(ajv.errors).toBeNull();
      }
    });
    fc.assert(property, { seed: 4, numRuns: 80 });
  });

  test('nesting past the limit travels as text', () => {
    const deep = Array.from({ length: 30 }).reduce<Wire>((items) => ({ type: 'array', items }), { type: 'string' });
    expect(OBJECTIONS[dialect](adaptSchema(deep, dialect))).toBeUndefined();
  });
});

test("the sandbox's placeholder obeys the schema", () => {
  const property = fc.property(schemas([...UNBOUNDED, ...BOUNDED]), fc.nat(99), (schema, seed) => {
    ajv.validate(schema, placeholderFor(schema, seed));
    expect(ajv.errors).toBeNull();
  });
  fc.assert(property, { seed: 5, numRuns: 120 });
});

test('a bound that the provider cannot enforce is put into words', () => {
  const schema = {
    properties: { score: { type: 'integer', description: 'How bad', maximum: 5 } },
    required: ['score'],
  };
  expect(adaptSchema(schema, 'anthropic')?.properties).toEqual({
    score: { type: 'integer', description: 'How bad (maximum: 5)' },
  });
  expect(adaptSchema(schema, 'openai')?.properties).toEqual(schema.properties);
});

test('restoring drops a null that stands for "absent", keeps a real one, and mends letter case', () => {
  const properties = { note: { type: 'string' }, owner: { type: ['string', 'null'] }, level: { enum: ['High'] } };
  expect(restoreAnswer({ properties }, { note: null, owner: null, level: 'HIGH' })).toEqual({
    owner: null,
    level: 'High',
  });
});

test('a reference to nothing, or references that multiply, are refused at once', () => {
  expect(() => adaptSchema({ $ref: '#/$defs/missing' }, 'openai')).toThrow('refers to #/$defs/missing');
  const level = (at: number) => ({ anyOf: [1, 2].map(() => ({ $ref: `#/$defs/${at + 1}` })) });
  const $defs = { ...Array.from({ length: 40 }, (_, at) => level(at)), 40: { type: 'string' } };
  expect(() => adaptSchema({ $ref: '#/$defs/0', $defs }, 'openai')).toThrow('over 5000 parts');
});
