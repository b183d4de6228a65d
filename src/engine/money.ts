import type { Price, Usage } from './model.js';

/** Tokens that a provider adds around a request, such as its instructions for tools and structured output. */
const WRAPPING_TOKENS = 1000;
const BYTES_PER_TOKEN = 3.2;

/** The batch price is half the interactive one. */
export const INTERACTIVE_FACTOR = 2;

/** US dollars billed. */
export function costOf(usage: Usage, price: Price): number {
  const { input, output, cacheRead = 0, cacheWrite = 0, cacheWriteLong = 0 } = usage;
  const writePrice = price.cacheWrite ?? price.input;
  const prompt =
    input * price.input +
    cacheRead * (price.cacheRead ?? price.input) +
    cacheWrite * writePrice +
    cacheWriteLong * (price.cacheWriteLong ?? writePrice);
  const tier = price.longContext;
  const factors = tier && input + cacheRead + cacheWrite + cacheWriteLong > tier.above ? tier : { input: 1, output: 1 };
  return (prompt * factors.input + output * price.output * factors.output) / 1e6;
}

/** The most that a request of text can cost: a token for every byte, all at the dearest input rate, and a full answer. */
export function ceilingOf(bytes: number, maxTokens: number, price: Price): number {
  const dearest = Math.max(price.input, price.cacheWrite ?? 0, price.cacheWriteLong ?? 0);
  return costOf({ input: bytes + WRAPPING_TOKENS, output: maxTokens }, { ...price, input: dearest });
}

/** For previews alone. The output is an assumption: nobody knows it before the model has answered. */
export function likelyUsage(bytes: number, maxTokens: number): Usage {
  const input = Math.ceil(bytes / BYTES_PER_TOKEN);
  return { input, output: Math.min(maxTokens, 200 + Math.ceil(input / 4)) };
}

/** To the millionth of a dollar, as reports give it. */
export function rounded(dollars: number): number {
  return Math.round(dollars * 1e6) / 1e6;
}
