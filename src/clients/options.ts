import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { distance } from 'fastest-levenshtein';
import { OffpeakError } from '../basics/errors.js';
import { isObject } from '../basics/json.js';
import { clip } from '../basics/plain-text.js';
import type { BatchEvent } from './events.js';

/** A model's batch price, in US dollars per million tokens. */
export interface BatchPrice {
  input: number;
  output: number;
  cacheRead?: number;
  cacheWrite?: number;
}

/** What the batch clients take beside their SDK's own options. */
export interface BatchOptions {
  /** The most calls in one batch. A full batch is sent at once. Default 1000. */
  batchSize?: number;
  /** How long calls gather, from the first one on. Default 10. */
  batchWindowSeconds?: number;
  /** The pause between looks at the batches that are out. Default 5. */
  pollIntervalSeconds?: number;
  /** How long the provider may take. OpenAI and Anthropic know only the default, `24h`. */
  completionWindow?: string;
  /** Keeps batch ids and answers here, so that a program that is run again pays only for the rest. */
  stateDir?: string;
  /** The most that this client may spend, in US dollars. Calls that could pass it reject. */
  maxCost?: number;
  /** By model id, for models that the built-in table lacks or has wrong. */
  prices?: Record<string, BatchPrice>;
  /** Told of each batch and of trouble. Without it, warnings go to the SDK's logger. */
  onEvent?: (event: BatchEvent) => void;
}

const DEFAULTS = { batchSize: 1000, batchWindowSeconds: 10, pollIntervalSeconds: 5, completionWindow: '24h' };
const A_DAY = 86_400;

export type Batching = BatchOptions & typeof DEFAULTS;
export type Rule = [wanted: string, holds: (value: unknown) => boolean];

export const COUNT: Rule = ['a whole number from 1 up', (value) => Number.isInteger(value) && Number(value) >= 1];
export const FOLDER: Rule = ["a folder's path", (value) => typeof value === 'string' && value.trim() !== ''];

const RULES: Record<keyof BatchOptions, Rule> = {
  batchSize: COUNT,
  batchWindowSeconds: [`a number from 0 to ${A_DAY}`, (value) => isAmount(value) && value <= A_DAY],
  pollIntervalSeconds: [`a number above 0, up to ${A_DAY}`, (value) => isAmount(value) && value > 0 && value <= A_DAY],
  completionWindow: ["a duration such as '24h'", (value) => typeof value === 'string' && /^\w+$/.test(value)],
  stateDir: FOLDER,
  maxCost: ['a number of US dollars from 0 up', isAmount],
  prices: [
    '{ "model-id": { input, output } }, in US dollars per million tokens',
    (value) => isObject(value) && Object.values(value).every(isPrice),
  ],
  onEvent: ['a function', (value) => typeof value === 'function'],
};

function isAmount(value: unknown): value is number {
  return typeof value === 'number' && Number.isFinite(value) && value >= 0;
}

function isPrice(price: unknown): boolean {
  return isObject(price) && [price.input, price.output, price.cacheRead ?? 0, price.cacheWrite ?? 0].every(isAmount);
}

export function checkOption(name: string, value: unknown, [wanted, holds]: Rule): void {
  if (holds(value)) return;
  const given = clip(inspect(value, { breakLength: Infinity }), 100);
  throw new OffpeakError('bad-option', `The option ${name} should be ${wanted}, not ${given}.`);
}

export function isBatchOption(name: string): name is keyof BatchOptions {
  return Object.hasOwn(RULES, name);
}

/** The SDKs pass over options that they do not know, so a slip in `maxCost` or `stateDir` would cost money unseen. */
function refuseSlip(name: string): void {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]|seconds$|ms$/g, '');
  const meant = Object.keys(RULES).find((known) => distance(plain(known), plain(name)) <= 1);
  if (meant) throw new OffpeakError('bad-option', `There is no option ${name}. Did you mean ${meant}?`);
}

/** Checks our options, and parts them from the SDK's. */
export function splitOptions<Sdk extends object>(options: Sdk & BatchOptions): { batching: Batching; sdk: Sdk } {
  if (!isObject(options)) throw new OffpeakError('bad-option', "The client's options should be an object.");
  const batching: Batching = { ...DEFAULTS };
  const sdk = { ...options };
  for (const [name, value] of Object.entries(options)) {
    if (!isBatchOption(name)) {
      refuseSlip(name);
      continue;
    }
    delete sdk[name];
    if (value === undefined) continue;
    checkOption(name, value, RULES[name]);
    Object.assign(batching, { [name]: value });
  }
  // The program may change directory while its batches are out.
  batching.stateDir &&= resolve(batching.stateDir);
  return { batching, sdk };
}
