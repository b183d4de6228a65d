// npm run bench -- [part...] [--rounds 3]: prints each figure beside its target, and fails if one is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isMissed, tableRow } from './figure.js';
import { largeNight, smallNights } from './nights.js';
import { everyFile, tenTimesTheFiles, usualNight } from './plans.js';

// The nights come last. Their stand-ins make this process large, and Linux counts that in a child's peak memory.
const PARTS = { usual: usualNight, all: everyFile, scale: tenTimesTheFiles, night: smallNights, large: largeNight };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' } },
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1 || positionals.some((name) => !Object.hasOwn(PARTS, name))) {
  throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}, and --rounds is a whole number from 1.`);
}

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}`;
console.log(`Node ${process.versions.node}, ${machine}\n\n| Work | Measured | At most |\n|---|---|---|`);
for (const [name, part] of Object.entries(PARTS)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const scratch = mkdtempSync(join(tmpdir(), 'offpeak-bench-'));
  const figures = await part(rounds, scratch).finally(() => rmSync(scratch, { recursive: true }));
  console.log(figures.map(tableRow).join('\n'));
  if (figures.some(isMissed)) process.exitCode = 1;
}
