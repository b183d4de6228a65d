import { MINUTE, SECOND } from '../basics/time.js';
import type { Engine } from '../engine/engine.js';
import type { Ledger } from '../engine/ledger.js';
import { fail, type Workspace } from './workspace.js';

const LONGEST_PAUSE = MINUTE;
const BACKOFF = 1.5;
/** Looks in a row that may fail, while there is time to wait, before the service counts as unreachable. */
const FAILED_LOOKS = 5;

function progressOf({ shipments: { batches }, items }: Ledger): Record<'batches' | 'requests' | 'unfinished', number> {
  return {
    batches: batches.length,
    requests: batches.reduce((sum, { requests }) => sum + requests.length, 0),
    unfinished: [...items.values()].reduce((sum, { size }) => sum + size, 0),
  };
}

/** Reads ended batches and sends what follows from them, until nothing is pending or the time is up. */
export async function workUntil(workspace: Workspace, engine: Engine, deadline: number): Promise<void> {
  const { host, keeper, report } = workspace;
  const { clock, signal, onProgress } = host;
  const { ledger } = keeper.state;
  let pause = SECOND;
  let failedLooks = 0;

  for (let isFirst = true; ; isFirst = false) {
    const before = ledger.shipments.batches.length;
    const troubles = await engine.receive();
    const hasNews = ledger.shipments.batches.length < before;
    // With nothing in flight, whatever is pending waits only for its turn to be sent.
    let isDue = isFirst || hasNews || before === 0;
    while (isDue && !signal?.aborted) isDue = await engine.advance();

    failedLooks = troubles.length > 0 ? failedLooks + 1 : 0;
    const isHopeless = failedLooks >= FAILED_LOOKS || troubles.some(({ code }) => code !== 'provider-failed');
    if (!engine.isPending || isHopeless || signal?.aborted || clock.now() >= deadline) {
      for (const trouble of troubles) fail(workspace, trouble);
      return;
    }

    onProgress?.({ type: 'waiting', ...progressOf(ledger), finished: report.finished, cost: report.cost });
    pause = hasNews || isFirst ? SECOND : Math.min(pause * BACKOFF, LONGEST_PAUSE);
    await clock.sleep(Math.min(pause, deadline - clock.now()), signal);
    await workspace.forgetTip();
  }
}
