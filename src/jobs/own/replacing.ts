// A trial writes to the same file as the real run, and its user should hear when that takes a better output away.
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Setup } from './work.js';

async function stampOf({ context, output }: Setup): Promise<string | undefined> {
  const found = await stat(resolve(context.cwd, output)).catch(() => undefined);
  return found && `${found.size} ${found.mtimeMs}`;
}

/** Runs `write`, and warns if samples or the first rows took the place of more. The input has `rows` rows. */
export async function replacing<Value>(setup: Setup, rows: number, write: () => Promise<Value>): Promise<Value> {
  const { context, output, sheet } = setup;
  const before = await stampOf(setup);
  const written = await write();
  const isWhole = sheet.limit === undefined || sheet.limit >= rows;
  if (context.settings.provider === 'sandbox') {
    // The sandbox has a state of its own, and knows only which file it wrote itself.
    if (before !== undefined && before !== sheet.samples) {
      context.warn(
        `${output} has been replaced with samples. Answers that were paid for are kept, and a run without the sandbox writes them again for free.`,
      );
    }
    sheet.samples = await stampOf(setup);
  } else if (before !== undefined && sheet.whole && !isWhole) {
    context.warn(
      `${output} was complete, and now covers only ${sheet.limit} of the ${rows} rows. The other answers are kept, and a run without the limit writes them again: for free, unless the question has changed.`,
    );
  }
  sheet.whole = isWhole;
  return written;
}
