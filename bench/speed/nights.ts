// The built Action through a whole night, and then with nothing to do.
import assert from 'node:assert/strict';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ACTION_MAIN, filesLoaded, outputsIn, stepVariables } from '../../test/support/runner.js';
import { interleave, measure } from '../measure.mjs';
import { type Figure, timeRatio } from './figure.js';
import { pathOf } from './modules.js';
import { CHANGED, repositoryOf } from './repository.js';
import { standIns } from './stand-ins.js';

const FILES = 10_000;
const DEFECT = { quote: 'const known = this.cache.get(id);', title: 'A cached record is never refreshed' };

interface Script {
  /** Of every step. */
  inputs: Record<string, string>;
  answers: number;
  defects: number;
}

/** Submits, and collects until all is published. */
async function playNight({ inputs, answers, defects }: Script, scratch: string) {
  const cwd = await repositoryOf(FILES);
  const world = await standIns();
  const { providers, artifacts, server, env } = world;
  for (let nth = 0; nth < defects; nth++) {
    providers.model.bugs.push({ ...DEFECT, path: pathOf((nth * FILES) / CHANGED) });
  }

  async function step(mode: string, more = {}) {
    const [temp, run] = [mkdtempSync(join(scratch, 'step-')), artifacts.startRun()];
    const variables = stepVariables({ ...inputs, mode }, { run, workspace: cwd, temp });
    const addresses = { ...env, ...artifacts.env(server.origin, run), GITHUB_API_URL: server.origin };
    const used = await measure([resolve(ACTION_MAIN)], { cwd, env: { ...addresses, ...variables, ...more } });
    return { ...used, outputs: outputsIn(temp) };
  }

  const steps = [await step('submit')];
  while (steps.at(-1)?.outputs.status !== 'done') {
    assert.ok(steps.length < 5, 'the night should end');
    providers.endBatches();
    steps.push(await step('collect'));
  }
  assert.equal(providers.model.paidPaths().length, answers);
  assert.equal(Number(steps.at(-1)?.outputs.findings), defects);
  return { ...world, step, steps };
}

type Night = Awaited<ReturnType<typeof playNight>>;

function stepTimes(work: string, { steps }: Night): Figure {
  const value = steps.reduce((sum, { seconds }) => sum + seconds, 0);
  return { work, value, unit: ' s', detail: steps.map(({ seconds }) => seconds.toFixed(1)).join(' + ') };
}

/** Also ends the night's stand-ins. */
async function idleCollect(work: string, night: Night, rounds: number, scratch: string): Promise<Figure[]> {
  const { server, step } = night;
  const coverage = mkdtempSync(join(scratch, 'coverage-'));
  const earlier = server.calls.length;
  assert.equal((await step('collect', { NODE_V8_COVERAGE: coverage })).outputs.status, 'idle');
  const calls = server.calls.length - earlier;
  const late = filesLoaded(coverage).filter((name) => name !== 'action.js');

  const empty = join(scratch, 'empty.cjs');
  writeFileSync(empty, '');
  const used = await interleave(rounds * 5, { empty: () => measure([empty]), idle: () => step('collect') });
  server.close();
  return [
    timeRatio(`An idle collect ${work}, to an empty Node program`, used.idle, used.empty, 5),
    { work: 'Its HTTP calls', value: calls, unit: '', limit: 12 },
    { work: 'SDKs, grammars and other packages it loads', value: late.length, unit: '', limit: 0, detail: late.join() },
  ];
}

export async function smallNights(rounds: number, scratch: string): Promise<Figure[]> {
  const inputs = { since: 'HEAD~1' };
  const clean = await playNight({ inputs, answers: CHANGED, defects: 0 }, scratch);
  const least = await idleCollect('with no findings', clean, rounds, scratch);
  const config = join(scratch, 'offpeak.yml');
  writeFileSync(config, 'jobs:\n  review: { issue-severity: high }\n');
  const sealed = { ...inputs, config, 'state-key': 'a'.repeat(32) };
  const usual = await playNight({ inputs: sealed, answers: CHANGED, defects: 5 }, scratch);
  return [
    ...least,
    stepTimes('A night with 50 answers and 5 new issues: the submit and two collects', usual),
    ...(await idleCollect('after it, with a config and `state-key`', usual, rounds, scratch)),
  ];
}

export async function largeNight(rounds: number, scratch: string): Promise<Figure[]> {
  const night = await playNight(
    { inputs: { all: 'true', 'max-cost': '100000' }, answers: FILES, defects: CHANGED },
    scratch,
  );
  const calls = night.server.calls.filter(({ url }) => !url.pathname.startsWith('/anthropic/'));
  const rest = calls.filter(({ url }) => url.pathname.startsWith('/repos/')).length;
  const stored = night.artifacts.live().at(-1)?.bytes.length ?? Number.NaN;
  return [
    stepTimes('A night with 10,000 answers and 50 findings: the submit and two collects', night),
    { work: "Its calls to GitHub's REST API", value: rest, unit: '', limit: 99 },
    { work: 'Its calls to artifact storage', value: calls.length - rest, unit: '' },
    { work: 'Its state as stored, for each file', value: stored / FILES, unit: ' bytes', limit: 999 },
    ...(await idleCollect('after it', night, rounds, scratch)),
  ];
}
