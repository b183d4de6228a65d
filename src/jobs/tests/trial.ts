import { mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Environment } from '../../basics/environment.js';
import { OffpeakError } from '../../basics/errors.js';
import { clip, count, oneLine } from '../../basics/plain-text.js';
import type { TestsSettings } from '../../config/settings.js';
import { redact } from '../../source/redact.js';
import { REDACTION_MARK } from '../../source/repository.js';
import { cleanEnvironment } from './clean-environment.js';
import { shellArguments } from './command-line.js';
import { findsNoTest, mayBeSetUp, probeFor, uninstalled } from './diagnosis.js';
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
  /** The secrets of the repository that this output may repeat. */
  secretsBehind(output: string): Promise<string[]>;
}

/** Journalled, so it is plain data, and `output` is short and redacted. */
export type Verdict = { result: 'passed' | 'not-found' } | { result: 'failed'; output: string };

/** Runs a test until it has passed `PASSES` times or failed once. Throws when the command itself cannot run. */
export async function runTrial(trial: Trial, scratch: Scratch): Promise<Verdict> {
  for (let pass = 0; pass < PASSES; pass++) {
    const exit = await runOnce(trial, scratch);
    // First, since a runner may be content with that: from Node 21 on, `--test` reads `[id].test.js` as a glob.
    if (findsNoTest(exit)) return { result: 'not-found' };
    if (exit.code === 0 && !exit.timedOut) continue;
    if (pass === 0) await assertCommandRuns(exit, trial, scratch);
    const ending = exit.timedOut ? `was stopped after ${count(trial.settings.timeoutSeconds, 'second')}` : 'failed';
    const lead = pass === 0 ? `The run ${ending}.` : `It is flaky: it passed at first, but run ${pass + 1} ${ending}.`;
    return { result: 'failed', output: `${lead}\n${await shown(exit, trial, scratch)}` };
  }
  return { result: 'passed' };
}

async function runOnce({ settings, env, where, path, content }: Trial, { root, home }: Scratch): Promise<Exit> {
  const target = join(root, path);
  await mkdir(dirname(target), { recursive: true });
  if ((await realpath(dirname(target))) !== dirname(target))
    return { code: 1, timedOut: false, output: 'The folder of the test has become a link.' };
  await rm(target, { force: true, recursive: true });
  await writeFile(target, content);
  const programs = [where.folder, ''].map((folder) => join(root, folder, 'node_modules', '.bin'));
  return runShell(shellArguments(settings.command, { file: path, dir: posix.dirname(path), package: where.folder }), {
    cwd: root,
    env: cleanEnvironment(env, { home, programs, passEnv: settings.passEnv }),
    seconds: settings.timeoutSeconds,
  });
}

async function assertCommandRuns(exit: Exit, trial: Trial, scratch: Scratch): Promise<void> {
  if (!mayBeSetUp(exit)) return;
  const missing = uninstalled(exit, trial.where, scratch.root, trial.source);
  let cause = `the dependency ${missing} is not installed`;
  if (missing === undefined) {
    const probe = await runOnce({ ...trial, content: probeFor(trial.framework, trial.content) }, scratch);
    if (probe.code === 0 || !mayBeSetUp(probe)) return;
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
  const plain = stripVTControlCharacters(output).replaceAll(`${root}/`, '');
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
