import { hash } from 'node:crypto';

const SCRATCH = Buffer.alloc(64);

/** The first `length` hex digits of the text's SHA-256. */
export function digest(text: string, length = 16): string {
  // Going through a buffer gives a flat string; a slice would keep the whole digest alive. One buffer serves all calls.
  SCRATCH.write(hash('sha256', text), 'latin1');
  return SCRATCH.toString('latin1', 0, length);
}
