import { likelyMeant } from '../basics/nearest.js';
import type { Effort, Price } from '../engine/model.js';

export type Vendor = 'anthropic' | 'openai';

export const PRICES_DATE = '2026-12-21';

export interface KnownModel {
  price?: Price;
  maxOutputTokens?: number;
  /** The efforts that it takes, lowest first. */
  efforts?: readonly Effort[];
  /** The day on which its provider stops serving it, or `past`. */
  retires?: string;
}

const EVERY_EFFORT = ['low', 'medium', 'high', 'xhigh', 'max'] as const;
const TO_XHIGH = EVERY_EFFORT.slice(0, 4);
const TO_HIGH = EVERY_EFFORT.slice(0, 3);
const RETIRED = { retires: 'past' };

function claude(input: number, output: number, cacheRead: number, longContext?: Price['longContext']): KnownModel {
  const price = { input, output, cacheRead, cacheWrite: input * 1.25, cacheWriteLong: input * 2 };
  return { price: longContext ? { ...price, longContext } : price, maxOutputTokens: 128_000, efforts: EVERY_EFFORT };
}

function gpt(input: number, output: number, cacheRead: number, cacheWrite = input * 1.25): KnownModel {
  const longContext = { above: 272_000, input: 2, output: 1.5 };
  return { price: { input, output, cacheRead, cacheWrite, longContext }, maxOutputTokens: 128_000, efforts: TO_XHIGH };
}

/** Batch prices in dollars per million tokens: input, output, cache read. */
export const KNOWN_MODELS: Record<Vendor, Record<string, KnownModel>> = {
  anthropic: {
    'claude-haiku-5-5': claude(0.05, 0.25, 0.005, { above: 100_000, input: 5, output: 5 }),
    'claude-sonnet-5-5': claude(1, 5, 0.05),
    'claude-opus-5-5': claude(2, 10, 0.1),
    'claude-fable-5-2': claude(4, 20, 0.1),
    'claude-fable-5-1': claude(5, 25, 0.125),
    'claude-fable-5': claude(5, 25, 0.5),
    'claude-mythos-5-1': claude(5, 25, 0.5),
    'claude-mythos-5': claude(5, 25, 0.5),
    'claude-sonnet-5': claude(1, 5, 0.1),
    'claude-opus-5': claude(2.5, 12.5, 0.25),
    'claude-opus-4-8': claude(2.5, 12.5, 0.25),
    'claude-opus-4-7': claude(2.5, 12.5, 0.25),
    'claude-opus-4-6': { ...claude(2.5, 12.5, 0.25), efforts: TO_HIGH },
    'claude-sonnet-4-6': { ...claude(1.5, 7.5, 0.15), efforts: TO_HIGH, maxOutputTokens: 64_000 },
    'claude-opus-4-5': { ...claude(2.5, 12.5, 0.25), efforts: TO_HIGH, maxOutputTokens: 64_000, retires: '2027-01-22' },
    'claude-haiku-4-5': { ...claude(0.5, 2.5, 0.05), efforts: [], maxOutputTokens: 64_000 },
    'claude-sonnet-4-5': RETIRED,
    'claude-sonnet-4': RETIRED,
    'claude-opus-4-1': RETIRED,
    'claude-opus-4': RETIRED,
    'claude-mythos-preview': RETIRED,
  },
  openai: {
    'gpt-6-luna': gpt(0.05, 0.25, 0.005),
    'gpt-6.1-terra': gpt(0.5, 2.5, 0.025),
    'gpt-6.2-sol': gpt(1, 5, 0.05),
    'gpt-6.1-sol': gpt(1, 5, 0.05),
    'gpt-6-sol': gpt(1, 5, 0.1),
    'gpt-6.3-astra': gpt(4, 20, 0.2),
    'gpt-6.2-astra': gpt(4, 20, 0.2),
    'gpt-6-astra': gpt(5, 25, 0.5),
    'gpt-5.6-sol': gpt(2, 10, 0.2),
    'gpt-5.6-terra': gpt(1, 6, 0.1),
    'gpt-5.6-luna': gpt(0.1, 0.6, 0.01),
    'gpt-5.5': gpt(2.5, 15, 0.25, 2.5),
    'gpt-5.4': gpt(1.25, 7.5, 0.13, 1.25),
    'gpt-5.4-mini': gpt(0.375, 2.25, 0.0375, 0.375),
    'text-embedding-3-small': { price: { input: 0.01, output: 0 } },
    'text-embedding-3-large': { price: { input: 0.065, output: 0 } },
    'gpt-5.4-nano': { efforts: TO_XHIGH, retires: '2027-04-01' },
    'gpt-5.1': { efforts: TO_HIGH, retires: '2027-04-01' },
    'gpt-4.1': { retires: '2027-01-14' },
    'gpt-4.1-mini': { retires: '2027-01-14' },
    'gpt-4o': { maxOutputTokens: 16_384, retires: '2027-01-14' },
    'gpt-4o-mini': { maxOutputTokens: 16_384, retires: '2027-01-14' },
    'gpt-5': RETIRED,
    'gpt-5-mini': RETIRED,
    'gpt-5-nano': RETIRED,
    'gpt-4.1-nano': RETIRED,
    o3: RETIRED,
    'o3-mini': RETIRED,
    'o4-mini': RETIRED,
  },
};

/** A dated snapshot, such as `claude-haiku-4-5-20251001`, counts as its model. */
export function findModel(vendor: Vendor, id: string): KnownModel | undefined {
  const undated = id.replace(/-\d{4}-?\d\d-?\d\d$/, '');
  if (vendor === 'anthropic' && /^claude-[23]\b/.test(id)) return RETIRED;
  return Object.hasOwn(KNOWN_MODELS[vendor], undated) ? KNOWN_MODELS[vendor][undated] : undefined;
}

/** Whose model it is, when the id leaves no doubt. */
export function vendorOf(id: string): Vendor | undefined {
  if (id.startsWith('claude-')) return 'anthropic';
  return /^(ft:)?(gpt-\d|o\d(-|$)|text-embedding-)/.test(id) ? 'openai' : undefined;
}

/** The priced id, or the name among `names`, that was probably meant. */
export function nearestModel(id: string, names: string[]): string | undefined {
  const entries = Object.entries({ ...KNOWN_MODELS.anthropic, ...KNOWN_MODELS.openai });
  const all = [...names, ...entries.flatMap(([known, { price }]) => (price ? known : []))];
  // The table lists each family's newest first.
  return all.find((known) => known.split('-').includes(id.toLowerCase())) ?? likelyMeant(id, all);
}

/** From gpt-5.6, OpenAI bills cache writes and lets a request say where to make them. */
export function takesBreakpoints(id: string): boolean {
  const [, major = 0, minor = 0] = /^gpt-(\d+)(?:\.(\d+))?/.exec(id) ?? [];
  return Number(major) * 100 + Number(minor) >= 506;
}
