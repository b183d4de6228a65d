import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import type { Environment } from '../../basics/environment.js';
import { SECOND } from '../../basics/time.js';

/** Characters, at each end of the output. */
const KEPT_OUTPUT = 100_000;
/** Time to pass a signal on, as `docker run` does to its container, or to drain a pipe. */
const GRACE = 2 * SECOND;

export interface Exit {
  /** Null after a signal. */
  code: number | null;
  timedOut: boolean;
  /** Both streams, without colours. Of a flood, the first and the last lines. */
  output: string;
}

/** Runs `sh` in a process group of its own, and leaves nothing of that group running. */
export function runShell(args: string[], options: { cwd: string; env: Environment; seconds: number }): Promise<Exit> {
  const { cwd, env, seconds } = options;
  const child = spawn('sh', args, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const streams = [child.stdout, child.stderr];
  const timers: NodeJS.Timeout[] = [];
  const output = bothEnds();
  let timedOut = false;

  function signal(name: NodeJS.Signals): void {
    if (child.pid === undefined) return;
    try {
      process.kill(-child.pid, name);
    } catch {
      // The group has already ended, or the system has no groups.
      child.kill(name);
    }
  }
  const kill = (): void => signal('SIGKILL');

  const limit = setTimeout(() => {
    timedOut = true;
    signal('SIGTERM');
    timers.push(setTimeout(kill, GRACE));
  }, seconds * SECOND);
  process.once('exit', kill);

  for (const stream of streams) stream.setEncoding('utf8').on('data', output.add);
  child.on('exit', () => {
    clearTimeout(limit);
    if (!timedOut) kill();
    // A process that left the group may still hold the pipes open.
    for (const stream of streams) timers.push(setTimeout(() => stream.destroy(), GRACE));
  });

  return new Promise((resolve) => {
    function finish(code: number | null): void {
      kill();
      for (const timer of [limit, ...timers]) clearTimeout(timer);
      process.off('exit', kill);
      resolve({ code, timedOut, output: stripVTControlCharacters(output.text()) });
    }
    child.on('close', finish);
    child.on('error', (error) => {
      output.add(error.message);
      finish(127);
    });
  });
}

/** Runners print why a test failed last. Only whole lines are kept, since half a secret would not be redacted. */
function bothEnds(): { add(text: string): void; text(): string } {
  let [head, tail, isCut] = ['', '', false];
  return {
    add(text) {
      if (head.length < KEPT_OUTPUT) head += text;
      else [tail, isCut] = [(tail + text).slice(-KEPT_OUTPUT), tail.length + text.length > KEPT_OUTPUT];
    },
    text: () =>
      isCut ? `${head.slice(0, head.lastIndexOf('\n') + 1)}[…]\n${tail.replace(/^.*\n?/, '')}` : head + tail,
  };
}
