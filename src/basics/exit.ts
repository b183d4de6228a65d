import { OffpeakError } from './errors.js';
import { SECOND } from './time.js';

const STUCK = 'A job waits on a promise that can never settle. Check its `module`. The answers so far are kept.';

/** Node takes a program that has nothing left to wait for as a success, however much of `work` is undone. */
export function unlessStuck<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new OffpeakError('bad-module', STUCK));
    process.once('beforeExit', giveUp);
    void work.then(resolve, reject).finally(() => process.off('beforeExit', giveUp));
  });
}

/** Ends a program whose work is done, even if a user's module holds a connection or a timer open. */
export async function exitSoon(): Promise<void> {
  // What is written to a pipe may still be queued.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  setTimeout(() => process.exit(), SECOND).unref();
}
