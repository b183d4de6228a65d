import { clip } from '../basics/plain-text.js';
import { SECOND } from '../basics/time.js';
import { Engine } from '../engine/engine.js';
import type { Item } from '../engine/ledger.js';
import type { Provider } from '../engine/provider.js';
import type { Round } from '../engine/round.js';
import type { Outcome } from '../engine/steps.js';
import { type Crew, nameOf } from './crew.js';
import { dropSpentReplies } from './housekeeping.js';
import { noteEnding } from './overview.js';
import { allowForOtherReruns } from './reruns.js';
import { roomOf } from './state/room.js';
import type { Workspace } from './workspace.js';

const GRACE = 30 * SECOND;
/** Past this many, a report counts what was sent and names no more of it. */
const MOST_NAMED = 10_000;

/** An engine that runs the crew's jobs, saves through the keeper, and writes what it does into the report. */
export function engineFor(workspace: Workspace, crew: Crew, approve: (round: Round) => Promise<void>): Engine {
  const { host, dry, keeper, models, report } = workspace;
  const { clock, signal, onProgress } = host;
  const providers = new Map<string, Promise<Provider>>();
  const named = new Set<Item>();
  let rerunsAllowedFor: Promise<void> | undefined;

  function finished(item: Item, { failure }: Outcome): void {
    report.finished += 1;
    const { memo } = keeper.state;
    if (!failure && memo.failed.length === 0) return;
    const name = nameOf(crew, item);
    const failed = failure && { ...name, reason: failure.reason, message: clip(failure.message, 500) };
    if (failed) report.failed.push(failed);
    noteEnding(memo, name, failed, clock.now());
  }

  return new Engine({
    ledger: keeper.state.ledger,
    workers: crew,
    dry,
    clock,
    signal,
    async approve(round) {
      await approve(round);
      if (round.chosen.length > 0) rerunsAllowedFor ??= allowForOtherReruns(workspace);
      await rerunsAllowedFor;
    },
    vet: workspace.checkModel,
    finished,
    maxBatchSize: host.settings.maxBatchSize,
    graceMilliseconds: GRACE,
    room: roomOf(workspace),
    warn: workspace.warn,
    nameOf: models.nameOf,
    connect(account) {
      const provider = providers.get(account) ?? models.connect(account);
      providers.set(account, provider);
      return provider;
    },
    save() {
      dropSpentReplies(keeper.state, crew);
      return keeper.save();
    },
    created(batchId, requests) {
      report.batchIds.push(batchId);
      onProgress?.({ type: 'sent', batchId, requests });
    },
    sent(wants) {
      report.requests += wants.length;
      for (const { item } of wants) {
        if (named.has(item) || named.size === MOST_NAMED) continue;
        named.add(item);
        report.sent.push(nameOf(crew, item));
      }
    },
    read({ batchId, results, cost }, saving) {
      report.cost += cost;
      report.saving += saving;
      onProgress?.({ type: 'read', batchId, requests: results.length, cost });
    },
  });
}
