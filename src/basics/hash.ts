import { hash } from 'node:crypto';

/** The first `length` hex digits of the text's SHA-256. */
export function digest(text: string, length = 16): string {
  // Going through a buffer gives a flat string; a slice would keep the whole digest alive.
  return hash('sha256', text, 'buffer').toString('hex', 0, length / 2);
}
