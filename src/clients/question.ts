import { OffpeakError } from '../basics/errors.js';
import { isObject } from '../basics/json.js';
import { clip, oneLine } from '../basics/plain-text.js';
import type { Price } from '../engine/model.js';
import { ceilingOf } from '../engine/money.js';
import { capIn, wellFormedJson } from '../providers/encoding.js';
import { findModel, type Vendor } from '../providers/known-models.js';
import { amountOf, type Fields } from '../providers/wire.js';
import type { Question } from './call.js';
import type { Batching } from './options.js';

const NO_PRICE: Price = { input: 0, output: 0 };
const EMBEDDINGS = '/v1/embeddings';

/** A model as one account reaches it. */
export type PricedModel = Question['model'] & { isPriced: boolean; maxOutputTokens: number | undefined };

export function modelIdOf(body: unknown): string {
  if (isObject(body) && typeof body.model === 'string' && body.model) return body.model;
  throw new OffpeakError('bad-input', 'A call needs a `model` to be batched.');
}

export function pricedModel(vendor: Vendor, account: string, id: string, { prices }: Batching): PricedModel {
  const known = findModel(vendor, id);
  const given = prices && Object.hasOwn(prices, id) ? prices[id] : undefined;
  // Where no rate for cache writes is given, the providers' usual ones keep `maxCost` a ceiling.
  const writes = given && {
    cacheWrite: given.input * 1.25,
    cacheWriteLong: vendor === 'anthropic' ? given.input * 2 : 0,
  };
  const price = given ? { ...writes, ...given } : known?.price;
  return {
    account,
    id,
    price: price ?? NO_PRICE,
    isPriced: price !== undefined,
    maxOutputTokens: known?.maxOutputTokens,
  };
}

/** The body as JSON, without the fields that only say how the answer travels. */
export function batchBody(body: Fields): string {
  if (!('stream' in body || 'stream_options' in body || 'background' in body)) return wellFormedJson(body);
  return wellFormedJson({ ...body, stream: undefined, stream_options: undefined, background: undefined });
}

/** How many texts a body asks to have embedded. A list of numbers is one text, as tokens. */
export function inputsOf(endpoint: string, { input }: Fields): number {
  if (endpoint !== EMBEDDINGS) return 0;
  return Array.isArray(input) && typeof input[0] !== 'number' ? input.length : 1;
}

/** With `isCapped`, throws for a call whose worst case cannot be known. */
export function questionOf(endpoint: string, body: Fields, model: PricedModel, isCapped: boolean): Question {
  const perAnswer = endpoint === EMBEDDINGS ? 0 : capIn(body) || model.maxOutputTokens;
  if (isCapped && (!model.isPriced || perAnswer === undefined)) throw unbounded(model);
  const maxTokens = (perAnswer ?? 0) * (amountOf(body.n) || 1);
  const json = batchBody(body);
  const bytes = Buffer.byteLength(json);
  const ceiling = ceilingOf(bytes, maxTokens, model.price);
  return { model, endpoint, json, bytes, maxTokens, ceiling, inputs: inputsOf(endpoint, body) };
}

function unbounded({ id, isPriced }: PricedModel): OffpeakError {
  const name = clip(oneLine(id), 100);
  if (isPriced) {
    return new OffpeakError('bad-input', `To keep maxCost, a call to ${name} needs a limit on its output tokens.`);
  }
  return new OffpeakError(
    'unknown-price',
    `No price is known for the model ${name}, so maxCost cannot be kept. Give its batch price in dollars per million ` +
      `tokens: prices: { ${JSON.stringify(name)}: { input: …, output: … } }`,
  );
}
