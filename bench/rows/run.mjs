// How the built CLI's CPU time and memory grow with a table's rows.
//   node bench/rows/run.mjs [rows] [more rows]
import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { measure } from '../measure.mjs';
import { startService } from './service.mjs';

const near = (path) => fileURLToPath(new URL(path, import.meta.url));
const [small = 100_000, large = small * 10] = process.argv.slice(2).map(Number);
const STEPS = { plan: 'plan', run: 'run', 'run again': 'run' };
const shown = ({ cpu, megabytes }) => `${cpu.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;

function table(rows) {
  const text = (row) =>
    `"Order ${row} was charged twice, and nobody has answered my message. Please refund one payment."`;
  const lines = Array.from({ length: rows }, (_, row) => `${String(row).padStart(7, '0')},app,${text(row)}\n`);
  return `ticket_id,product,text\n${lines.join('')}`;
}

function offpeak(command, cwd, service) {
  const env = { ANTHROPIC_API_KEY: 'none', ANTHROPIC_BASE_URL: service.url };
  const flags = ['--config', 'offpeak.yml', '--max-cost', '100000', '--json'];
  return measure([near('../../dist/bin/offpeak.js'), command, ...flags], { cwd, env, quiet: true });
}

async function allSteps(rows) {
  const folder = mkdtempSync(join(tmpdir(), 'offpeak-rows-'));
  copyFileSync(near('../../examples/tickets/offpeak.yml'), join(folder, 'offpeak.yml'));
  writeFileSync(join(folder, 'tickets.csv'), table(rows));
  const service = await startService();
  const used = {};
  for (const [step, command] of Object.entries(STEPS)) {
    used[step] = await offpeak(command, folder, service);
    console.error(`${step}, ${rows} rows: ${shown(used[step])}`);
  }
  service.close();
  assert.equal(service.answered(), rows, 'each row should be paid for once');
  assert.equal(readFileSync(join(folder, 'out/tickets.csv'), 'utf8').match(/,billing,false,$/gm).length, rows);
  rmSync(folder, { recursive: true });
  return used;
}

const [few, many] = [await allSteps(small), await allSteps(large)];
console.log(`| Step | ${small} rows | ${large} rows | CPU time ratio |\n|---|---|---|---|`);
for (const step of Object.keys(STEPS)) {
  const ratio = (many[step].cpu / few[step].cpu).toFixed(1);
  console.log(`| ${step} | ${shown(few[step])} | ${shown(many[step])} | ${ratio} |`);
}
