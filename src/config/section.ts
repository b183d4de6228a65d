import * as z from 'zod';
import { isObject } from '../basics/json.js';
import { likelyMeant, nearest } from '../basics/nearest.js';

const SECRET_KEY = /(key|token|secret|password|(slack|webhook)[-_]?url)$/i;
const REQUEST_PARAMETER =
  /^(temperature|top[-_]?[pk]|seed|stop([-_]?sequences)?|(frequency|presence)[-_]?penalty|logit[-_]?bias|verbosity|thinking)$/i;
const INPUT_ONLY = ['mode', 'config', 'dry-run', 'wait-minutes', 'state-dir'];

type Section<Shape extends z.ZodRawShape> = z.ZodType<Partial<z.output<z.ZodObject<Shape>>>>;

/** Says where a key belongs, when that is elsewhere in the config. */
type Misplaced = (key: string, value: unknown) => string | undefined;

function unknownKey(key: string, valid: string[]): string {
  const best = nearest(key, valid);
  if (INPUT_ONLY.includes(key)) return 'is an input or a flag, not a config key.';
  if (REQUEST_PARAMETER.test(key)) {
    return 'is a parameter of the request. Put it under `models.<name>.params`, and give that name as `model`.';
  }
  if (SECRET_KEY.test(key) && !likelyMeant(key, valid)?.endsWith('tokens')) {
    const naming = best?.endsWith('-env') ? `, and give that variable's name as \`${best}\`` : '';
    return `is not a key: secrets are never written in the config. Put it in an environment variable${naming}.`;
  }
  return `is not a key here. The nearest valid key is \`${best}\`.`;
}

/** A mapping whose keys are all optional. An unknown key is an error, and a key with no value counts as absent. */
export function section<Shape extends z.ZodRawShape>(shape: Shape, misplaced?: Misplaced): Section<Shape> {
  const valid = Object.keys(shape);
  const mapping = z.strictObject(shape, { error: `must hold keys and values, such as \`${valid[0]}: …\`.` });
  return z.preprocess((value, context) => {
    if (value === null) return {};
    if (!isObject(value)) return value;
    for (const key of Object.keys(value).filter((key) => !valid.includes(key))) {
      context.addIssue({
        code: 'custom',
        path: [key],
        message: misplaced?.(key, value[key]) ?? unknownKey(key, valid),
      });
    }
    return Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== null));
  }, mapping.partial()) as Section<Shape>;
}

type Camel<Key> = Key extends `${infer Head}-${infer Tail}` ? `${Head}${Capitalize<Camel<Tail>>}` : Key;
export type CamelKeys<Source> = { [Key in keyof Source as Camel<Key>]: Source[Key] };

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** `max-tokens` becomes `maxTokens`, one level deep. Undefined values are left out, so that spreading is safe. */
export function camelKeys<Source extends object>(source: Source): CamelKeys<Source> {
  const entries = Object.entries(source).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [camelCase(key), value])) as CamelKeys<Source>;
}
