import { stripVTControlCharacters } from 'node:util';

const CONTROLS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;

/** Untrusted text as one line that neither a terminal nor a workflow runner will act on. */
export function oneLine(text: string): string {
  return stripVTControlCharacters(text).replace(CONTROLS, ' ').replaceAll('##[', '## [').trim().replace(/^::/, ': :');
}

/** At most `limit` UTF-16 units, ending in an ellipsis when cut, and never half of a surrogate pair. */
export function clip(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** `1 file`, `1,200 files`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${amount === 1 ? noun : plural}`;
}

/** Dollars for people: cents, or more decimals when the sum is small. */
export function dollars(amount: number): string {
  if (amount <= 0 || amount >= 0.1) return `$${amount.toFixed(2)}`;
  return `$${amount.toFixed(amount < 0.001 ? 6 : 4)}`;
}

/** Somebody else's words, closed so that a sentence of ours can follow. */
export function sentence(text: string): string {
  return /[.!?…]$/.test(text) ? text : `${text}.`;
}
