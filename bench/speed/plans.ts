// `offpeak plan --out` beside the plain script. Both write every request to a file.
import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { interleave, measure } from '../measure.mjs';
import { type Figure, timeRatio, type Used } from './figure.js';
import { CHANGED, git, repositoryOf } from './repository.js';
import { standIns } from './stand-ins.js';

const CLI = resolve('dist/bin/offpeak.js');
const SCRIPT = resolve('bench/speed/script.mjs');

async function script(cwd: string, base: string, requests: number, scratch: string): Promise<Used> {
  const used = await measure([SCRIPT, base, join(scratch, 'script.jsonl')], { cwd });
  assert.equal(Number(used.stdout), requests);
  return used;
}

async function plan(cwd: string, flags: string[], requests: number, scratch: string): Promise<Used> {
  const used = await measure([CLI, 'plan', '--json', '--max-cost', '100000', '--out', scratch, ...flags], { cwd });
  assert.equal(JSON.parse(used.stdout).requests.length, requests);
  return used;
}

/** Leaves the state of a submit that ran before today's commit, and returns the flags that name it. */
async function submitYesterday(cwd: string, folder: string): Promise<string[]> {
  const flags = ['--state-dir', folder];
  const { server, env } = await standIns();
  git(cwd, 'symbolic-ref', 'HEAD', 'refs/heads/yesterday');
  try {
    await measure([CLI, 'submit', ...flags], { cwd, env });
  } finally {
    git(cwd, 'symbolic-ref', 'HEAD', 'refs/heads/main');
    server.close();
  }
  return flags;
}

export async function usualNight(rounds: number, scratch: string): Promise<Figure[]> {
  const [small, large] = [await repositoryOf(10_000), await repositoryOf(100_000)];
  const smallState = await submitYesterday(small, join(scratch, 'small'));
  const largeState = await submitYesterday(large, join(scratch, 'large'));
  const used = await interleave(rounds * 5, {
    script: () => script(small, 'yesterday', CHANGED, scratch),
    small: () => plan(small, smallState, CHANGED, scratch),
    large: () => plan(large, largeState, CHANGED, scratch),
  });
  return [
    timeRatio('`plan` of 50 changed files among 10,000, to the script', used.small, used.script, 3),
    timeRatio('The same among 100,000 files, to that among 10,000', used.large, used.small, 2),
  ];
}

export async function everyFile(rounds: number, scratch: string): Promise<Figure[]> {
  const [tenth, whole] = [await repositoryOf(1000), await repositoryOf(10_000)];
  const used = await interleave(rounds, {
    script: () => script(whole, 'empty', 10_000, scratch),
    whole: () => plan(whole, ['--all'], 10_000, scratch),
    tenth: () => plan(tenth, ['--all'], 1000, scratch),
  });
  return [
    timeRatio('`plan --all` of 10,000 files, to the script', used.whole, used.script, 15),
    { work: 'Its peak memory', value: used.whole.megabytes, unit: ' MB', limit: 512 },
    timeRatio('`plan --all` of 10,000 files, to 1,000', used.whole, used.tenth, 11),
  ];
}

export async function tenTimesTheFiles(rounds: number, scratch: string): Promise<Figure[]> {
  const [small, large] = [await repositoryOf(10_000), await repositoryOf(100_000)];
  const used = await interleave(Math.ceil(rounds / 3), {
    small: () => plan(small, ['--all'], 10_000, scratch),
    large: () => plan(large, ['--all'], 100_000, scratch),
  });
  return [
    timeRatio('`plan --all` of 100,000 files, to 10,000', used.large, used.small, 11),
    { work: 'Its peak memory', value: used.large.megabytes, unit: ' MB', limit: 2000 },
  ];
}
