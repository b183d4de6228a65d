// Prints the precision, recall and cost of a review of known defects, with and without the second round.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { render, score } from './score.mjs';
import { readDefects } from './set.mjs';
import { prepare } from './trial.mjs';

const SIDES = ['buggy', 'fixed'];

const options = new Command('bench/quality')
  .option('--set <folder>', 'Your own set, with buggy/ and fixed/.', fileURLToPath(new URL('set', import.meta.url)))
  .addOption(new Option('--job <name>', 'The job to measure.').choices(['review', 'security']).default('review'))
  .addOption(
    new Option('--provider <name>', 'By default, the one with a key.').choices(['anthropic', 'openai', 'azure']),
  )
  .option('--model <id>', "By default, the provider's usual one.")
  .option('--verify-model <id>', "The second round's model.")
  .option('--effort <level>', 'How hard the model thinks.')
  .option('--max-cost <dollars>', 'The budget.', Number, 5)
  .option('--json', 'Print the figures as JSON.')
  .parse()
  .opts();

/** A file that is left out, or sent later, would make the two figures incomparable. */
function checkPlan({ requests, skipped, deferred }, defects) {
  if (deferred.length > 0) throw new Error('The set does not fit the budget. Raise --max-cost.');
  const unsent = [...defects.keys()].find((path) => !requests.some((request) => request.path === path));
  const reason = skipped.find(({ path }) => path === unsent)?.reason ?? 'not code';
  if (unsent) throw new Error(`${unsent} would not be reviewed (${reason}). Take it out of the set.`);
}

async function measure() {
  if (!(options.maxCost > 0)) throw new Error('--max-cost must be a number of dollars above 0.');
  const set = resolve(process.env.INIT_CWD ?? '.', options.set);
  const defects = readDefects(set);
  const work = mkdtempSync(join(tmpdir(), 'offpeak-quality-'));
  const trials = SIDES.map((side) => prepare(join(work, side), side, { ...options, set }));
  const plans = await Promise.all(trials.map((trial) => trial.plan()));
  for (const plan of plans) checkPlan(plan, defects);

  console.error(`Reviewing in ${work}. A batch takes from minutes to hours.`);
  const [buggy, fixed] = await Promise.all(trials.map((trial) => trial.review()));
  rmSync(work, { recursive: true });
  const scored = (round) => score(defects, { buggy: buggy[round], fixed: fixed[round] });
  const model = plans[0].requests[0].model;
  return { defects: defects.size, model, without: scored('without'), with: scored('with') };
}

try {
  const result = await measure();
  console.log(options.json ? JSON.stringify(result, null, 2) : render(result));
} catch (error) {
  console.error(`Error: ${error.message}`);
  process.exitCode = 1;
}
