import { SECOND } from './time.js';

/** Ends a program whose work is done, even if a user's module holds a connection or a timer open. */
export async function exitSoon(): Promise<void> {
  // What is written to a pipe may still be queued.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  setTimeout(() => process.exit(), SECOND).unref();
}
