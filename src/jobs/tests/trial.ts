import { mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import type { Environment } from '../../basics/environment.js';
import { OffpeakError } from '../../basics/errors.js';
import { clip, count, oneLine } from '../../basics/plain-text.js';
import type { TestsSettings } from '../../config/settings.js';
import { redact } from '../../source/redact.js';
import { REDACTION_MARK } from '../../source/repository.js';
import { cleanEnvironment } from './clean-environment.js';
import { shellArguments } from './command-line.js';
import {
  findsNoTest,
  mayBePackage,
  mayBeSetUp,
  probeFor,
  ranGoTests,
  skipsEveryTest,
  spoilt,
  uninstalled,
} from './diagnosis.js';
import type { Framework, Package } from './framework.js';
import { type Exit, runShell } from './process-group.js';
import type { Scratch } from './scratch.js';

export const PASSES = 3;
const SHOWN_OUTPUT = 8000;

export interface Trial {
  settings: TestsSettings & { command: string };
  env: Environment;
  where: Package;
  framework: Framework;
  source: string;
  path: string;
  content: string;
  /** What `{file}` stands for, if not `path`. */
  pattern?: string;
  /** The secrets of the repository that this output may repeat. */
  secretsBehind(output: string): Promise<string[]>;
}

/** Journalled, so it is plain data, and `output` is short and redacted. */
export type Verdict =
  { result: 'passed' | 'unread' | 'not-found' | 'skipped' | 'already-failing' } | { result: 'failed'; output: string };

/** Runs a test until it has passed `PASSES` times or failed once. Throws when the command itself cannot run. */
export async function runTrial(trial: Trial, scratch: Scratch): Promise<Verdict> {
  const verdict = await runPasses(trial, scratch);
  // From Node 21 on, `--test` reads `[id].test.js` as a glob. Older ones refuse the pattern that matches it.
  const literal = { ...trial, pattern: trial.path.replace(/[[*?(]/g, '[$&]') };
  if (verdict.result !== 'not-found' || trial.framework !== 'node:test' || literal.pattern === trial.path)
    return verdict;
  return (await runProbe(literal, scratch)).code === 0 ? runPasses(literal, scratch) : verdict;
}

async function runPasses(trial: Trial, scratch: Scratch): Promise<Verdict> {
  for (let pass = 0; pass < PASSES; pass++) {
    const exit = await runOnce(trial, scratch);
    // First, since a runner may be content with either.
    if (findsNoTest(exit)) return { result: 'not-found' };
    if (skipsEveryTest(exit)) return { result: 'skipped' };
    if (exit.code === 0 && !exit.timedOut) continue;
    if (pass === 0 && (await failsWithoutTest(exit, trial, scratch))) return { result: 'already-failing' };
    const ending = exit.timedOut ? `was stopped after ${count(trial.settings.timeoutSeconds, 'second')}` : 'failed';
    const lead = pass === 0 ? `The run ${ending}.` : `It is flaky: it passed at first, but run ${pass + 1} ${ending}.`;
    return { result: 'failed', output: `${lead}\n${await shown(exit, trial, scratch)}` };
  }
  // A build tag, a filter or `|| true` makes a pass of a test that never ran, and no runner says so.
  const { code } = await runOnce({ ...trial, content: spoilt(trial.content) }, scratch);
  return { result: code === 0 ? 'unread' : 'passed' };
}

function runProbe(trial: Trial, scratch: Scratch): Promise<Exit> {
  return runOnce({ ...trial, content: probeFor(trial.framework, trial.path) }, scratch);
}

async function runOnce(
  { settings, env, where, path, content, pattern = path }: Trial,
  { root, home }: Scratch,
): Promise<Exit> {
  const target = join(root, path);
  await mkdir(dirname(target), { recursive: true });
  if ((await realpath(dirname(target))) !== dirname(target))
    return { code: 1, timedOut: false, output: 'The folder of the test has become a link.' };
  await rm(target, { force: true, recursive: true });
  await writeFile(target, content);
  const programs = [where.folder, ''].map((folder) => join(root, folder, 'node_modules', '.bin'));
  return runShell(
    shellArguments(settings.command, { file: pattern, dir: posix.dirname(path), package: where.folder }),
    {
      cwd: root,
      env: cleanEnvironment(env, { home, programs, passEnv: settings.passEnv }),
      seconds: settings.timeoutSeconds,
    },
  );
}

/** Whether no test of this package could pass. Throws when the command itself cannot run. */
async function failsWithoutTest(exit: Exit, trial: Trial, scratch: Scratch): Promise<boolean> {
  if (!mayBePackage(exit, trial.framework) && !mayBeSetUp(exit)) return false;
  const missing = uninstalled(exit, trial.where, scratch.root, trial.source);
  let cause = `the dependency ${missing} is not installed`;
  if (missing === undefined) {
    const probe = await runProbe(trial, scratch);
    if (probe.code === 0) return false;
    if (!mayBeSetUp(probe) || ranGoTests(probe)) return mayBePackage(probe, trial.framework);
    cause = clip(oneLine(await shown(probe, trial, scratch)), 600) || `it exits with ${probe.code}`;
  }
  throw new OffpeakError(
    'command-failed',
    `The tests job's command (${oneLine(trial.settings.command)}) cannot run: ${cause}. ` +
      "Correct jobs.tests.command, or install the project's dependencies before the collect step. " +
      'The answers are kept, and the next collect runs them.',
  );
}

/** Redacted before it is cut, since half a secret would go unnoticed. */
async function shown({ output }: Exit, { settings, env, secretsBehind }: Trial, { root }: Scratch): Promise<string> {
  const plain = output.replaceAll(`${root}/`, '');
  const known = [...settings.passEnv.flatMap((name) => env[name] ?? []), ...(await secretsBehind(plain))]
    .filter((value) => value.length >= 6)
    .sort((one, other) => other.length - one.length);
  const { text } = await redact(
    known.reduce((rest, value) => rest.replaceAll(value, REDACTION_MARK), plain),
    'output.log',
  );
  const half = SHOWN_OUTPUT / 2;
  return (text.length <= SHOWN_OUTPUT ? text : `${text.slice(0, half)}\n[…]\n${text.slice(-half)}`)
    .toWellFormed()
    .trim();
}
