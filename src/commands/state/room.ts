import { OffpeakError } from '../../basics/errors.js';
import type { Result } from '../../engine/provider.js';
import type { Room } from '../../engine/shipments.js';
import { packLines } from '../../stores/frames.js';
import { fail, type Workspace } from '../workspace.js';

/** A job may store an answer in a longer form than it came in. */
const MARGIN = 1.1;
/** A batch leaves as much free as it takes, up to this, so that other jobs' small batches still get in. */
const LEFT_FREE = 1_000_000;

function* linesOf(results: Result[], raw: boolean): Generator<string> {
  for (const { reply, line } of results) yield JSON.stringify(raw ? line : reply);
}

/** Nothing for a store with no limit, which is spared the measuring. */
export function roomOf(workspace: Workspace): Room | undefined {
  const { keeper, models, warn } = workspace;
  if (keeper.room === Infinity) return undefined;
  return {
    sizeOf: (results, raw) => Math.ceil(packLines(linesOf(results, raw)).length * MARGIN),
    has: (bytes) => bytes + Math.min(bytes, LEFT_FREE) <= keeper.room,
    take(bytes) {
      keeper.room -= bytes;
    },
    refused({ id, account }, isNews) {
      const message = `The answers of batch ${id} are too large for the workflow artifact that holds the state. They stay at ${models.nameOf(account)} for about 30 days, and other work goes on. Finish the job with the CLI, as docs/troubleshooting.md shows.`;
      if (isNews) fail(workspace, new OffpeakError('state-too-large', message));
      else warn(message);
    },
  };
}
