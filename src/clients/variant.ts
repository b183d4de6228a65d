import { isObject } from '../basics/json.js';

/** Options that bear on single HTTP exchanges, and not on where a batch goes or who pays for it. */
const HARMLESS = ['timeout', 'maxRetries', 'streamIdleTimeout', 'logger', 'logLevel'];

/** Functions and instances have no text to tell them by, so they are numbered as they are met. */
const numbers = new WeakMap<object, number>();
let met = 0;

/** Text that is the same for options that reach the provider in the same way. Empty if they change nothing in that. */
export function variantOf(options: object): string {
  const changes = Object.entries(options).filter(([name, value]) => value !== undefined && !HARMLESS.includes(name));
  return changes.length === 0
    ? ''
    : JSON.stringify(
        changes.sort(([one], [other]) => (one < other ? -1 : 1)),
        describe,
      );
}

function describe(_key: string, value: unknown): unknown {
  if (value instanceof Headers) return [...value];
  const isOpaque =
    typeof value === 'function' || (isObject(value) && Object.getPrototypeOf(value) !== Object.prototype);
  if (!isOpaque) return value;
  if (!numbers.has(value)) numbers.set(value, ++met);
  return numbers.get(value);
}
