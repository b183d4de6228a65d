import { digest } from '../basics/hash.js';
import type { Encoded } from './model.js';

const HASH_LENGTH = 20;
const ID_SHAPE = new RegExp(`^\\w+-\\w+-[0-9a-f]{${HASH_LENGTH}}$`);

function slug(text: string, limit: number): string {
  const plain = /^\w*$/.test(text) ? text : text.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '_');
  return plain.slice(0, limit) || '_';
}

/** How the id of each of a job's requests begins. */
export function idPrefix(job: string): string {
  return `${slug(job, 16)}-`;
}

/**
 * `job-label-hash`: at most 64 characters that every provider accepts, and the same on every machine.
 * `sample` tells deliberate repeats of one request apart.
 */
export function requestId(
  { job, label, account, sample }: { job: string; label: string; account: string; sample: string },
  { endpoint, body }: Pick<Encoded, 'endpoint' | 'body'>,
): string {
  const hash = digest(`${account}\n${endpoint}\n${sample}\n${body}`, HASH_LENGTH);
  // Joining gives one flat string, where a template would keep its pieces alive for each of a million ids.
  return [idPrefix(job), slug(label, 26), '-', hash].join('');
}

export function isRequestId(id: string): boolean {
  return ID_SHAPE.test(id);
}
