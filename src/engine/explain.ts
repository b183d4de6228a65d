import { messageOf, OffpeakError } from '../basics/errors.js';
import { sentence } from '../basics/plain-text.js';
import { ProviderError } from './provider.js';

/** A failed call to a provider as the error that a run ends with. `account` is the name that its user knows. */
export function explain(account: string, error: unknown): OffpeakError {
  if (error instanceof OffpeakError) return error;
  const said = sentence(messageOf(error));
  const reason = error instanceof ProviderError ? error.reason : 'unclear';
  if (reason === 'auth')
    return new OffpeakError('key-rejected', `${account} rejected the key: ${said} Check the key; the work is kept.`);
  if (reason === 'no-credit')
    return new OffpeakError('out-of-credit', `${account} is out of credit: ${said} Add credit; the work is kept.`);
  return new OffpeakError(
    'provider-failed',
    `A call to ${account} failed: ${said} The work is kept for the next run.`,
    { cause: error },
  );
}
