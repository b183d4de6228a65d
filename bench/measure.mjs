// Runs Node programs and says what they used.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';

// From the root, where npm runs its scripts: a bundle of this file has another address.
const PRELOAD = resolve('bench/usage.cjs');

/** `seconds` is by the clock. `cpu` and `megabytes` are the process's own, without the git that it starts. */
export async function measure(args, { cwd, env = {}, quiet = false } = {}) {
  const stdio = ['ignore', quiet ? 'ignore' : 'pipe', 'pipe', 'pipe'];
  const start = performance.now();
  const child = spawn(process.execPath, ['--require', PRELOAD, ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio,
  });
  const outputs = child.stdio.slice(1).map((stream) => (stream ? text(stream) : ''));
  const [[code], stdout, stderr, usage] = await Promise.all([once(child, 'close'), ...outputs]);
  const seconds = (performance.now() - start) / 1000;
  if (code !== 0) throw new Error(`node ${args.join(' ')} failed in ${cwd}:\n${stderr || stdout.slice(-2000)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  return { seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6, stdout };
}

/** Gives each program a turn in every round, so that a busy spell slows all alike. Returns their medians. */
export async function interleave(rounds, programs) {
  const runs = Object.entries(programs).map(([name, run]) => ({ name, run, results: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, results } of runs) results.push(await run());
  }
  return Object.fromEntries(runs.map(({ name, results }) => [name, mediansOf(results)]));
}

function mediansOf(results) {
  const median = (key) => results.map((result) => result[key]).sort((a, b) => a - b)[results.length >> 1];
  return { seconds: median('seconds'), cpu: median('cpu'), megabytes: median('megabytes') };
}
