import { OffpeakError } from '../basics/errors.js';
import type { Settings } from '../config/settings.js';
import type { Model, Price } from '../engine/model.js';
import { encodeMessages } from './anthropic/encode.js';
import { checkEntry } from './check-entry.js';
import type { Encoding } from './encoding.js';
import { findModel, type KnownModel, nearestModel, PRICES_DATE, takesBreakpoints } from './known-models.js';
import { encodeOpenai } from './openai/encode.js';
import { retiredError } from './retirement.js';
import { restoreAnswer } from './schema/restore.js';
import { accountOf, type Choice } from './service.js';

const FREE: Price = { input: 0, output: 0 };
/** For a model that is not in the table: more room than this is refused by many. */
const USUAL_OUTPUT_LIMIT = 32_768;

export const sandboxModel: Model = {
  account: 'sandbox',
  id: 'sandbox',
  price: FREE,
  maxOutputTokens: USUAL_OUTPUT_LIMIT,
  encode: ({ system, user, schema, tools, maxTokens }) => ({
    endpoint: '/sandbox',
    body: JSON.stringify({ model: 'sandbox', system, user, schema, tools }),
    maxTokens,
  }),
  restore: restoreAnswer,
};

/** `names` are the entries of `models`, for suggesting one in place of a slip. */
export function buildModel(choice: Choice, cache: Settings['cache'], names: string[]): Model {
  const { id, entry, service } = choice;
  const { kind } = service;
  checkEntry(choice);
  const isVendor = kind === 'anthropic' || kind === 'openai';
  // An Azure deployment that bears a model's name takes that model's parameters, but has its own price and dates.
  const known = isVendor ? findModel(kind, id) : kind === 'azure' ? findModel('openai', id) : undefined;
  if (isVendor && known?.retires === 'past') throw retiredError(id);
  const price = priceOf(choice, isVendor ? known : undefined);
  if (!price) throw unknownPrice(choice, isVendor && !known ? nearestModel(id, names) : undefined);

  const maxOutputTokens = known?.maxOutputTokens ?? USUAL_OUTPUT_LIMIT;
  const { params, endpoint } = entry;
  const encoding: Encoding = {
    id,
    kind,
    cache,
    params,
    endpoint,
    efforts: known?.efforts ?? [],
    outputLimit: known?.maxOutputTokens,
  };
  // A budget reserves input at its dearest rate, so a rate that no request can incur is left out.
  const mayCacheLong = cache === '1h' || JSON.stringify(params ?? {}).includes('"1h"');
  const { cacheWriteLong: _, ...usualPrice } = price;
  const encode = kind === 'anthropic' ? encodeMessages : encodeOpenai;
  return {
    account: accountOf(service, entry.completionWindow),
    id,
    price: mayCacheLong ? price : usualPrice,
    maxOutputTokens,
    encode: (prompt) => encode(prompt, encoding),
    restore: restoreAnswer,
  };
}

function priceOf({ id, entry: { price: given }, service: { kind } }: Choice, known?: KnownModel): Price | undefined {
  if (!given) return kind === 'ollama' ? FREE : known?.price;
  // Cache rates that were not given keep the provider's proportions, or a budget would reserve too little for writes.
  const { input, output } = given;
  const listed = known?.price;
  const billsWrites = kind === 'anthropic' || (kind !== 'compatible' && takesBreakpoints(id));
  const readShare = listed ? (listed.cacheRead ?? listed.input) / listed.input : kind === 'anthropic' ? 0.1 : 1;
  const cacheWrite = given.cacheWrite ?? input * (billsWrites ? 1.25 : 1);
  return {
    ...listed,
    input,
    output,
    cacheRead: given.cacheRead ?? input * readShare,
    cacheWrite,
    ...(kind === 'anthropic' && { cacheWriteLong: Math.max(cacheWrite, input * 2) }),
  };
}

function unknownPrice({ name, id }: Choice, nearest: string | undefined): OffpeakError {
  const hint = nearest && nearest !== name ? ` Did you mean ${nearest}?` : '';
  return new OffpeakError(
    'unknown-price',
    `No price is known for the model ${id} (prices are from ${PRICES_DATE}), so a budget cannot be kept.${hint} ` +
      'To use it, give its batch price in dollars per million tokens in the config: ' +
      `models: { ${JSON.stringify(name)}: { price: { input: …, output: … } } }`,
  );
}
