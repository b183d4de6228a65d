// CPU time and peak memory of the batch clients, as ratios to a plain script on the same SDK. Needs `npm run build`.
// node bench/library/run.mjs [--calls 10000,100000] [--vendors openai,anthropic] [--batch-size 1000] [--rounds 3]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { interleave, measure } from '../measure.mjs';

const TARGETS = { cpu: 1.4, megabytes: 1.2 };
const { values: flags } = parseArgs({
  options: {
    calls: { type: 'string', default: '10000,100000' },
    vendors: { type: 'string', default: 'openai,anthropic' },
    'batch-size': { type: 'string', default: '1000' },
    rounds: { type: 'string', default: '3' },
  },
});

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const service = fork(pathOf('service.mjs'));
const [origin] = await once(service, 'message');
const env = {
  OPENAI_API_KEY: 'none',
  OPENAI_BASE_URL: `${origin}/v1`,
  ANTHROPIC_API_KEY: 'none',
  ANTHROPIC_BASE_URL: origin,
};

async function run(program, vendor, calls) {
  const cwd = await mkdtemp(join(tmpdir(), 'offpeak-bench-'));
  try {
    return await measure([pathOf(program), vendor, calls, flags['batch-size']], { cwd, env });
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

function compare({ ours, plain }, what, show) {
  const ratio = ours[what] / plain[what];
  const miss = ratio > TARGETS[what] ? `, over ${TARGETS[what]}` : '';
  return `${ratio.toFixed(2)} (${show(ours[what])} to ${show(plain[what])}${miss})`;
}

console.log('| SDK | Calls | CPU time | Peak memory | CPU time of the floor |\n|---|---|---|---|---|');
for (const vendor of flags.vendors.split(',')) {
  for (const calls of flags.calls.split(',')) {
    const used = await interleave(Number(flags.rounds), {
      plain: () => run('plain.mjs', vendor, calls),
      floor: () => run('floor.mjs', vendor, calls),
      ours: () => run('drop-in.mjs', vendor, calls),
    });
    const cpu = compare(used, 'cpu', (seconds) => `${seconds.toFixed(2)} s`);
    const memory = compare(used, 'megabytes', (megabytes) => `${Math.round(megabytes)} MB`);
    const floor = (used.floor.cpu / used.plain.cpu).toFixed(2);
    console.log(`| ${vendor} | ${Number(calls).toLocaleString('en')} | ${cpu} | ${memory} | ${floor} |`);
  }
}
service.disconnect();
