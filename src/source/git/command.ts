import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { OffpeakError } from '../../basics/errors.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import type { GitEnvironment } from './environment.js';

/** Where git runs. */
export interface Git {
  root: string;
  env: GitEnvironment;
}

interface Started {
  child: ChildProcessWithoutNullStreams;
  /** Never rejects. `failure` is the error to throw if `code` is not one that the caller expects. */
  ended: Promise<{ code: number | null; failure: OffpeakError }>;
}

/**
 * Local commands are spawned directly. simple-git hides exit codes, takes about 50 ms to load and waits 50 ms more
 * after a command that prints nothing, which together is longer than a usual night's plan spends in git.
 */
export function startGit({ root, env }: Git, args: string[]): Started {
  // Out of the terminal's process group: after Ctrl-C a run still reads from git as it winds up.
  const child = spawn('git', args, { cwd: root, env, windowsHide: true, detached: process.platform !== 'win32' });
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errors = (errors + text).slice(-2000);
  });
  // A broken pipe means that git has ended, which `ended` reports.
  child.stdin.on('error', () => {});
  const ended: Started['ended'] = new Promise((resolve) => {
    child.on('error', (cause) => {
      const message = `Could not start git (${cause.message}). Install git 2.31 or later and put it on the PATH.`;
      resolve({ code: null, failure: new OffpeakError('git-failed', message, { cause }) });
    });
    child.on('close', (code) => resolve({ code, failure: failureOf(root, args, errors) }));
  });
  return { child, ended };
}

/** A command's output. Exit code 1, which means "none" to `grep` and `merge-base`, is no failure. */
export async function runGit(git: Git, args: string[], maxBytes = Number.POSITIVE_INFINITY): Promise<string> {
  const { child, ended } = startGit(git, args);
  child.stdin.end();
  const chunks: Buffer[] = [];
  let size = 0;
  child.stdout.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) child.kill();
  });
  const { code, failure } = await ended;
  if (code !== 0 && code !== 1 && size <= maxBytes) throw failure;
  return Buffer.concat(chunks).toString();
}

function failureOf(root: string, [command]: string[], errors: string): OffpeakError {
  if (/not a git repository|invalid gitfile/.test(errors)) {
    return new OffpeakError('no-repository', `${root} has a .git that git cannot read. Clone the repository again.`);
  }
  // Git may die of the refused fetch before it gets to name the promisor.
  const isPartial = /promisor|transport '\w+' not allowed/.test(errors);
  const advice = isPartial ? ' This is a partial clone that lacks files: use a full clone.' : '';
  return new OffpeakError('git-failed', `git ${command} failed in ${root}: ${clip(oneLine(errors), 500)}${advice}`);
}
