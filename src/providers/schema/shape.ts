import { unescape as unescapeUrl } from 'node:querystring';
import { OffpeakError } from '../../basics/errors.js';
import { isObject, type Json, type JsonObject } from '../../basics/json.js';

export type Scalar = string | number | boolean | null;

export interface Field {
  name: string;
  shape: Shape;
  required: boolean;
}

/** A JSON Schema reduced to what structured output can express. `source` keeps its other keywords. */
export type Shape = { source: JsonObject } & (
  | { kind: 'object'; fields: Field[] }
  | { kind: 'array'; items: Shape }
  | { kind: 'choice'; options: Shape[] }
  | { kind: 'literal'; values: Scalar[] }
  | { kind: 'string' | 'number' | 'integer' | 'boolean' | 'null' }
  /** Maps, tuples, recursion and "anything", which travel as JSON text in a string. */
  | { kind: 'free' }
);

/** OpenAI takes ten levels, and wrapping the root may need one. */
const MAX_DEPTH = 9;
const MAX_NODES = 5000;
const MAX_NESTING = 100;
const PLAIN_TYPES = ['string', 'number', 'integer', 'boolean', 'null'] as const;

interface Walk {
  root: JsonObject;
  budget: { nodes: number };
  /** The references being expanded. */
  open: string[];
  depth: number;
}

const shapes = new WeakMap<JsonObject, Shape>();

export function shapeOf(root: JsonObject): Shape {
  const shape = shapes.get(root) ?? read(root, { root, budget: { nodes: MAX_NODES }, open: ['#'], depth: 0 }, 0);
  shapes.set(root, shape);
  return shape;
}

export function admitsNull(shape: Shape): boolean {
  if (shape.kind === 'choice') return shape.options.some(admitsNull);
  return shape.kind === 'null' || (shape.kind === 'literal' && shape.values.includes(null));
}

function read(node: Json | undefined, walk: Walk, nesting: number): Shape {
  if (--walk.budget.nodes < 0 || nesting > MAX_NESTING) {
    throw unusable(
      `has over ${MAX_NODES} parts or ${MAX_NESTING} levels with its references expanded. Make it smaller`,
    );
  }
  const source = objectOf(node);
  const { $ref, allOf, anyOf, oneOf, ...own } = source;
  const next = (schema: Json | undefined, changes?: Partial<Walk>): Shape =>
    read(schema, { ...walk, ...changes }, nesting + 1);

  if (typeof $ref === 'string') {
    const target = merge(lookUp($ref, walk.root), { ...source, $ref: undefined });
    return walk.open.includes($ref) ? { kind: 'free', source: target } : next(target, { open: [...walk.open, $ref] });
  }
  if (Array.isArray(allOf)) {
    const [first, ...others] = allOf.map(objectOf);
    const rest = { ...source, allOf: others.length > 0 ? others : undefined };
    return next(first ? merge(first, rest) : rest);
  }
  const branches = anyOf ?? oneOf ?? (Array.isArray(own.type) ? own.type.map((type) => ({ type })) : undefined);
  const literals = own.const === undefined ? own.enum : [own.const];
  if (Array.isArray(literals))
    return literals.every(isScalar) ? { kind: 'literal', values: literals, source } : { kind: 'free', source };
  if (Array.isArray(branches)) {
    const shared = { ...own, description: undefined, title: undefined };
    const options = branches.map((branch) => next(merge(shared, objectOf(branch))));
    const flat = options.flatMap((option) => (option.kind === 'choice' ? option.options : option));
    // JSON text could not be told from a real string beside it.
    const isAmbiguous =
      flat.some(({ kind }) => kind === 'free') && flat.some(({ kind }) => kind === 'string' || kind === 'literal');
    return isAmbiguous
      ? { kind: 'free', source }
      : { kind: 'choice', options: flat, source: { description: own.description } };
  }
  return readTyped(source, walk.depth, (child) => next(child, { depth: walk.depth + 1 }));
}

function readTyped(source: JsonObject, depth: number, readChild: (node: Json | undefined) => Shape): Shape {
  const { properties, items, prefixItems, additionalProperties } = source;
  const type = source.type ?? (properties ? 'object' : items ? 'array' : undefined);
  const plain = PLAIN_TYPES.find((name) => name === type);
  if (plain) return { kind: plain, source };
  if (depth >= MAX_DEPTH) return { kind: 'free', source };
  if (type === 'array' && isObject(items) && !prefixItems) return { kind: 'array', items: readChild(items), source };

  const declared = new Map(Object.entries(objectOf(properties)));
  if (type !== 'object' || (declared.size === 0 && additionalProperties !== false)) return { kind: 'free', source };
  const required = new Set(namesIn(source.required));
  const fields = [...new Set([...declared.keys(), ...required])]
    .filter((name) => declared.get(name) !== false)
    .map((name) => ({
      name,
      shape: readChild(declared.get(name) ?? additionalProperties),
      required: required.has(name),
    }));
  return { kind: 'object', fields, source };
}

/** Both at once, as far as shape goes. The answer is checked against the original anyway. */
function merge(base: JsonObject, extra: JsonObject): JsonObject {
  const merged = { ...base, ...Object.fromEntries(Object.entries(extra).filter(([, value]) => value !== undefined)) };
  if (base.required && extra.required) merged.required = [...namesIn(base.required), ...namesIn(extra.required)];
  if (Array.isArray(base.allOf) && Array.isArray(extra.allOf)) merged.allOf = [...base.allOf, ...extra.allOf];
  if (isObject(base.properties) && isObject(extra.properties)) {
    const first = new Map(Object.entries(base.properties));
    const second = Object.entries(extra.properties).map(([name, node]) => [
      name,
      first.has(name) ? { allOf: [first.get(name), node] } : node,
    ]);
    merged.properties = Object.fromEntries([...first, ...second]);
  }
  return merged;
}

function lookUp(reference: string, root: JsonObject): JsonObject {
  let node: Json | undefined = reference === '#' || reference.startsWith('#/') ? root : undefined;
  for (const step of reference.split('/').slice(1)) {
    const key = unescapeUrl(step).replaceAll('~1', '/').replaceAll('~0', '~');
    node = new Map<string, Json | undefined>(Object.entries(node ?? {})).get(key);
  }
  if (node === undefined)
    throw unusable(`refers to ${reference}, which is not in it. Use a reference such as #/$defs/name`);
  return objectOf(node);
}

function unusable(problem: string): OffpeakError {
  return new OffpeakError('bad-config', `The answer's \`schema\` ${problem}.`);
}

function objectOf(node: Json | undefined): JsonObject {
  return isObject(node) ? node : {};
}

function namesIn(list: Json | undefined): string[] {
  return Array.isArray(list) ? list.map(String) : [];
}

function isScalar(value: Json): value is Scalar {
  return value === null || typeof value !== 'object';
}
