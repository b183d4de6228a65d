// JSON Schema passes over keywords that it does not know, so a typing mistake is valid and quietly asks for less.
import { distance } from 'fastest-levenshtein';
import { isObject, type JsonObject } from '../../basics/json.js';
import { likelyMeant } from '../../basics/nearest.js';

const TYPES: unknown[] = ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'];
const BOUNDS = ['imum', 'Length', 'Items', 'Properties'].flatMap((what) => [`min${what}`, `max${what}`]);

/** Keywords that shape an answer, by the kind of value that they take. With another value a key is an annotation. */
const KEYWORDS: [string[], (value: unknown) => boolean][] = [
  [['type'], (value) => [value].flat().every((name) => TYPES.includes(name))],
  [['properties', 'patternProperties', 'additionalProperties', 'items'], isObject],
  [['required', 'enum', 'anyOf', 'oneOf', 'allOf', 'prefixItems'], Array.isArray],
  [['additionalProperties', 'uniqueItems'], (value) => typeof value === 'boolean'],
  [['description', 'pattern', 'format'], (value) => typeof value === 'string'],
  [[...BOUNDS, 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'], (value) => typeof value === 'number'],
];

/** Keywords that hold schemas by name, and those that hold one schema or a list. */
const MAPS = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions'];
const NESTS = [
  ...['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains', 'propertyNames'],
  ...['additionalProperties', 'unevaluatedProperties', 'anyOf', 'oneOf', 'allOf', 'not', 'if', 'then', 'else'],
];
const KNOWN = new Set([...KEYWORDS.flatMap(([names]) => names), ...MAPS, ...NESTS, 'minContains', 'maxContains']);

interface Part {
  schema: JsonObject;
  path: string;
}

/** The first thing in a schema that can only be a typing mistake, in words. */
export function slipIn(schema: JsonObject): string | undefined {
  const parts = [...partsOf(schema, 'schema')];
  const declared = new Set(parts.flatMap(({ schema }) => namesOf(schema.properties)));
  return parts.map((part) => keywordSlip(part) ?? nameSlip(part, declared)).find((slip) => slip !== undefined);
}

function* partsOf(schema: unknown, path: string): Generator<Part> {
  if (Array.isArray(schema)) for (const [at, each] of schema.entries()) yield* partsOf(each, `${path}[${at}]`);
  if (!isObject(schema)) return;
  yield { schema: schema as JsonObject, path };
  for (const key of NESTS) yield* partsOf(schema[key], `${path}.${key}`);
  for (const key of MAPS) {
    const named = schema[key];
    for (const [name, each] of isObject(named) ? Object.entries(named) : [])
      yield* partsOf(each, `${path}.${key}.${name}`);
  }
}

function namesOf(properties: unknown): string[] {
  return isObject(properties) ? Object.keys(properties) : [];
}

function isNear(typed: string, keyword: string): boolean {
  const [a, b] = [typed.toLowerCase().replace(/[-_ ]/g, ''), keyword.toLowerCase()];
  if (a[0] !== b[0]) return false;
  return distance(a, b) <= Math.floor((b.length - 1) / 3) || [...a].sort().join() === [...b].sort().join();
}

function keywordSlip({ schema, path }: Part): string | undefined {
  for (const [key, value] of Object.entries(schema).filter(([key]) => !KNOWN.has(key))) {
    const near = KEYWORDS.flatMap(([names, takes]) => (takes(value) ? names : [])).filter((name) => isNear(key, name));
    const [meant] = near.toSorted((one, other) => distance(key, one) - distance(key, other));
    if (meant === undefined || meant in schema) continue;
    return `\`${path}.${key}\` is no keyword of JSON Schema. Did you mean \`${meant}\`? If it is a note of your own, call it \`x-${key}\`.`;
  }
  return undefined;
}

/** A required name needs no entry in `properties`, so it is a slip only beside one like it, or where none may be added. */
function nameSlip({ schema, path }: Part, declared: Set<string>): string | undefined {
  const { required, properties, patternProperties, additionalProperties } = schema;
  if (!Array.isArray(required) || patternProperties || additionalProperties) return undefined;
  const names = namesOf(properties);
  const optional = names.filter((name) => !required.includes(name));
  for (const name of required.map(String).filter((each) => !names.includes(each))) {
    const meant = declared.has(name) ? undefined : likelyMeant(name, optional);
    if (meant === undefined && additionalProperties !== false) continue;
    const advice = meant === undefined ? 'Add it there.' : `Did you mean \`${meant}\`? If not, add it there.`;
    return `\`${path}.required\` names \`${name}\`, which is not in \`properties\`. ${advice}`;
  }
  return undefined;
}
