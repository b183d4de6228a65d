// The kinds of value that config keys and inputs share. Each also takes its value as text, as flags and inputs give it.
// A message follows the key's name, and never repeats the value, which could be a secret in the wrong place.
import * as z from 'zod';
import { didYouMean } from '../basics/nearest.js';

const TRUTH = new Map([
  ['true', true],
  ['yes', true],
  ['on', true],
  ['false', false],
  ['no', false],
  ['off', false],
]);

function fromText<Schema extends z.ZodType>(
  convert: (text: string) => unknown,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => (typeof value === 'string' ? convert(value.trim()) : value), schema);
}

function toNumber(text: string): number | string {
  return /^(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

export const text = z
  .string({ error: 'must be text. Put it in quotes if it starts with a bracket or a brace.' })
  .regex(/\S/, { error: 'must not be empty.' });

export const word = text.trim();

export const flag = fromText(
  (value) => TRUTH.get(value.toLowerCase()),
  z.boolean({ error: 'must be `true` or `false`.' }),
);

export function whole(least: number, most: number): z.ZodType<number> {
  const error = `must be a whole number from ${least} to ${most}.`;
  return fromText(toNumber, z.int({ error }).min(least, { error }).max(most, { error }));
}

export function amountOf(unit: string): z.ZodType<number> {
  const error = `must be a number of ${unit}, 0 or more, written like 5 or 0.25.`;
  return fromText(toNumber, z.number({ error }).min(0, { error }));
}

export function oneOf<const Choices extends readonly string[]>(choices: Choices): z.ZodType<Choices[number]> {
  const listed = `must be one of ${choices.join(', ')}.`;
  return fromText(
    (value) => value.toLowerCase(),
    z.enum(choices, { error: ({ input }) => listed + (typeof input === 'string' ? didYouMean(input, choices) : '') }),
  );
}

function listOf(what: string, separator: RegExp): z.ZodType<string[]> {
  return z.union([text, z.array(text)], { error: `must be a list of ${what}.` }).transform((value) =>
    [value]
      .flat()
      .flatMap((entry) => entry.split(separator))
      .map((entry) => entry.trim())
      .filter(Boolean),
  );
}

/** Commas do not separate globs, since `{a,b}` is one. */
export const globs = listOf('globs', /\n/);
export const names = listOf('names', /[,\n]/);

const VARIABLE_NAME = /^[A-Z_][A-Z0-9_]{0,63}$/;
const notVariable = 'must be the name of an environment variable, in capitals. Never write the secret itself here.';
export const variable = z.string({ error: notVariable }).regex(VARIABLE_NAME, { error: notVariable });

/** Fit for a branch, an artifact and a request id. */
export const SAFE_NAME = /^(?!.{41})[A-Za-z0-9]+(?:[_-][A-Za-z0-9]+)*$/;
export const SAFE_NAME_RULE = 'at most 40 letters and digits, with single hyphens or underscores between them';

export const provider = oneOf(['anthropic', 'openai', 'azure', 'ollama', 'sandbox']);
export const stateName = word.regex(SAFE_NAME, { error: `must be ${SAFE_NAME_RULE}.` });
export const since = word.regex(/^[^-]/, { error: 'must be a ref, a date or a duration such as 24h or 7d.' });
export const dollars = amountOf('US dollars');
export const rowLimit = whole(1, 1_000_000_000);
