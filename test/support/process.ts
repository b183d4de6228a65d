import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Starts Node with these variables and PATH, and no others. `output` grows while it runs. */
export function startNode(args: string[], cwd: string, env: Record<string, string | undefined>) {
  // In a process group of its own, as a shell starts it, so that a test can press Ctrl-C.
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...env }, detached: true });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output, json: () => JSON.parse(output.stdout) }));
  return Object.assign(ended, { child, output });
}
