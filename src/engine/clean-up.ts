import { messageOf } from '../basics/errors.js';
import { DAY, WEEK } from '../basics/time.js';
import { groupBy } from './packing.js';
import { RESULTS_KEPT } from './receiving.js';
import { accountName, type Dock } from './shipments.js';

/** Results stay at the provider this long after they were read, since a re-run may need them again. */
const KEPT_AFTER_READING = WEEK;
const THROTTLE_LASTS = 2 * DAY;

/** Deletes at the providers what is no longer needed. A failure is a warning, and the next run tries again. */
export async function cleanUp({ shipments, connect, clock, warn, nameOf }: Dock): Promise<void> {
  const now = clock.now();
  const removed = new Set<object>();
  const due = shipments.read.filter(({ at, hasInput }) => hasInput || now > at + KEPT_AFTER_READING);
  for (const [account, batches] of groupBy(due, (batch) => batch.account)) {
    // An account that has left the settings cannot be tidied; the provider drops its results in time.
    const provider = await connect(account).catch(() => undefined);
    if (provider?.kind !== 'batch') continue;
    try {
      for (const batch of batches) {
        const isOld = now > batch.at + KEPT_AFTER_READING;
        await provider.remove(batch.id, isOld ? 'everything' : 'input');
        batch.hasInput = false;
        if (isOld) removed.add(batch);
      }
    } catch (error) {
      warn(
        `Finished batches could not be deleted at ${accountName({ nameOf }, account)}, which will be tried again later: ${messageOf(error)}`,
      );
    }
  }

  shipments.read = shipments.read.filter((batch) => !removed.has(batch) && now < batch.at + RESULTS_KEPT);
  shipments.throttles = shipments.throttles.filter(({ at }) => now < at + THROTTLE_LASTS);
  if (shipments.erased && now > shipments.erased.until + WEEK) delete shipments.erased;
  if (!shipments.erased) shipments.passedOver = [];
}
