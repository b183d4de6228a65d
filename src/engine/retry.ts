import type { Reply } from './provider.js';
import type { Failure } from './steps.js';

export const MAX_TRIES = 3;

/** How a question is being asked. Each change that follows a billed reply gives the request a new id. */
export interface Attempt {
  /** Counts from 1. */
  tries: number;
  /** Further samples after malformed answers. */
  resamples: number;
  /** Times that the room for the answer has been doubled. */
  doublings: number;
  fallback: boolean;
}

export const FIRST_ATTEMPT: Attempt = { tries: 1, resamples: 0, doublings: 0, fallback: false };

/** A reply that is no usable answer. */
export type Mishap = Exclude<Reply, { kind: 'answer' }> | { kind: 'malformed'; message: string };

function failureOf(mishap: Mishap): Failure {
  switch (mishap.kind) {
    case 'refused':
      return { reason: 'refused', message: mishap.message };
    case 'cut':
      return {
        reason: 'cut-off',
        message: 'The answer was cut off at its token limit. Raise max-tokens or lower effort.',
      };
    case 'malformed':
      return { reason: 'malformed', message: mishap.message };
    case 'fault':
      return { reason: mishap.cause === 'invalid' ? 'invalid' : 'unavailable', message: mishap.message };
  }
}

/** The next way to ask, or why there is none. */
export function nextAttempt(
  attempt: Attempt,
  mishap: Mishap,
  can: { fallBack: boolean; grow: boolean },
): Attempt | Failure {
  if (mishap.kind === 'fault' && (mishap.cause === 'no-credit' || mishap.cause === 'queue-full')) return attempt;
  if (attempt.fallback) return failureOf(mishap);
  const again = { ...attempt, tries: attempt.tries + 1 };
  if (mishap.kind === 'refused') return can.fallBack ? { ...again, fallback: true } : failureOf(mishap);
  if (attempt.tries >= MAX_TRIES) return failureOf(mishap);
  if (mishap.kind === 'malformed') return { ...again, resamples: attempt.resamples + 1 };
  if (mishap.kind === 'cut') return can.grow ? { ...again, doublings: attempt.doublings + 1 } : failureOf(mishap);
  return mishap.cause === 'transient' ? again : failureOf(mishap);
}
