// Forgiving readers for what providers send: a paid answer must not be lost to one odd field.
import { isObject } from '../basics/json.js';

export type Fields = Readonly<Record<string, unknown>>;

const NO_FIELDS: Fields = {};

export function fieldsOf(value: unknown): Fields {
  return isObject(value) ? value : NO_FIELDS;
}

export function objectsIn(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

export function amountOf(value: unknown): number {
  return typeof value === 'number' && value > 0 && Number.isFinite(value) ? value : 0;
}

/** The texts of the content parts of one type, joined. */
export function textOfParts(parts: Fields[], type: string, field = 'text'): string {
  return parts.reduce((text, part) => (part.type === type ? text + textOf(part[field]) : text), '');
}
