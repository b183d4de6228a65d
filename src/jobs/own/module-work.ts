import pLimit, { type LimitFunction } from 'p-limit';
import { messageOf, OffpeakError } from '../../basics/errors.js';
import { digest } from '../../basics/hash.js';
import { oneLine } from '../../basics/plain-text.js';
import { AskError, type Steps } from '../../engine/steps.js';
import { nameKey } from '../../tables/columns.js';
import { textOf } from '../../tables/table.js';
import { answerTable } from './answer-table.js';
import { type Input, loadInput } from './input.js';
import { jobSteps, type RowLog } from './job-steps.js';
import { badModule, type Definition, loadDefinition, loadItems, placeOf } from './load-module.js';
import { MisuseError, notAwaited, refusePromises } from './misuse.js';
import { transcriptsPath } from './output.js';
import { rowReader } from './row-reader.js';
import { hashIn, recipeOf } from './sheets.js';
import { createTranscript } from './transcript.js';
import { indexRows, type OutputFile, type RowResult, type Setup, type Work } from './work.js';

/** Tool calls and other `once` actions, which may well be calls to somebody's API. */
const ACTIONS_AT_ONCE = 32;

/**
 * Runs the user's function on each row. No hash can tell when code has changed, so each submit runs every row again,
 * on the answers and `once` results that are kept, and pays only for questions that are new.
 */
export async function moduleWork(setup: Setup): Promise<Work> {
  const { settings, sheet } = setup;
  const definition = await loadDefinition(setup);
  const bringsItems = definition.items && settings.table === undefined && !settings.files;
  const { input, items } = bringsItems ? await loadItems(definition, setup) : { input: await loadInput(setup, []) };
  const itemAt = items ? (row: number): unknown => copyOf(items[row], setup) : rowReader(input, setup);
  const queue = pLimit(ACTIONS_AT_ONCE);
  const names = input.columns.map(nameKey);
  const rows = indexRows(
    input.rows.map((row) => {
      const cells = names.flatMap((name, at) => (textOf(row[at]) ? JSON.stringify([name, textOf(row[at])]) : []));
      return digest(cells.sort().join());
    }),
  );

  return {
    recipe: recipeOf('module'),
    reuses: 'requests',
    size: rows.hashes.length,
    take: rows.take,
    hashesOf: rows.hashesOf,
    has: rows.has,
    nameOf: ({ key }) => rows.with(hashIn(key), input.nameOf),
    run: async ({ key }, steps) =>
      rows.with(hashIn(key), (row) => runRow(definition, itemAt(row), key, steps, { ...setup, queue })) ?? {},
    outputs() {
      const hashes = rows.hashesOf(sheet.limit);
      return [answerTable(setup, input, hashes, []), ...transcriptFile(setup, input, hashes)];
    },
  };
}

/** A function that changed its item would see another one in each replay. */
function copyOf(item: unknown, setup: Setup): unknown {
  try {
    return structuredClone(item);
  } catch {
    throw badModule(
      setup,
      'its items should be plain data, and one holds a function or the like. Map each to its fields.',
    );
  }
}

async function runRow(
  job: Definition,
  item: unknown,
  key: string,
  steps: Steps,
  setup: Setup & { queue: LimitFunction },
): Promise<RowResult> {
  const { sheet, queue } = setup;
  const log: RowLog = {
    earlier: new Map(sheet.effects[key]),
    effects: new Map(),
    transcript: createTranscript(),
    unawaited: new Set(),
    queue,
  };
  function remember(effects: Map<string, string>): void {
    const text = log.transcript.text();
    delete sheet.effects[key];
    delete sheet.transcripts[key];
    if (effects.size > 0) sheet.effects[key] = [...effects];
    if (text) sheet.transcripts[key] = text;
  }
  try {
    const result = await job.run(item, jobSteps(steps, setup, log));
    const [forgotten] = log.unawaited;
    if (forgotten !== undefined) throw notAwaited(forgotten);
    const answer = JSON.stringify(result, refusePromises) ?? 'null';
    remember(log.effects);
    return { answer };
  } catch (error) {
    remember(new Map([...log.earlier, ...log.effects]));
    // An `OffpeakError` is about the set-up, not the row.
    if (error instanceof AskError || error instanceof OffpeakError) throw error;
    if (error instanceof MisuseError) throw badModule(setup, `${error.message} Any answers so far are kept.`, error);
    const place = placeOf(error, setup);
    throw new AskError({ reason: 'error', message: messageOf(error) + (place ? ` (${place})` : '') });
  }
}

function transcriptFile({ sheet, output }: Setup, input: Input, hashes: string[]): OutputFile[] {
  const pieces = hashes.flatMap((hash, row) => {
    const text = sheet.transcripts[sheet.recipe + hash];
    return text ? [`=== ${oneLine(input.nameOf(row))}\n\n`, text] : [];
  });
  return pieces.length > 0 ? [{ path: transcriptsPath(output), pieces }] : [];
}
