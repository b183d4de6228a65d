import { type Failure, OffpeakError } from '../basics/errors.js';
import { type Inputs, type Place, readInputs } from '../config/inputs.js';
import type { GitHubAccess, LocalSetup } from '../library/host.js';
import { performLocally, planLocally } from '../library/perform.js';
import type { Plan, Report } from '../publish/report.js';
import { hasLocalChanges } from '../source/open.js';
import { progressDisplay } from './progress.js';
import { type Terminal, writeJson } from './terminal.js';

export type CommandName = Exclude<Place, 'action'>;

const LOCAL_CHANGES = 'The work tree has changes that are not committed. Offpeak reads code from the commit at HEAD.';
const STOPPING = 'Stopping once the state is saved. Batches go on at the provider; run again to pick them up.';

/** Runs a command and prints its result. */
export async function execute(
  name: CommandName,
  flags: Record<string, unknown>,
  json: boolean,
  terminal: Terminal,
): Promise<{ error?: Failure; interrupted: boolean }> {
  const { cwd, env, out, err } = terminal;
  const inputs = readInputs(flags, name, (flag) => `--${flag}`);
  const github = githubAccess(inputs, terminal);
  const display = progressDisplay(err);
  const stop = new AbortController();
  const setup: LocalSetup = { cwd, env, inputs, github, onProgress: display.show, signal: stop.signal };
  const choosesWork = name === 'plan' || name === 'submit' || name === 'run';
  // Beside the command, since it takes a while in a large work tree.
  const localChanges = choosesWork && hasLocalChanges(cwd, env);

  let result: Plan | Report;
  try {
    if (name === 'plan' || (choosesWork && inputs.dryRun)) result = await planLocally(setup);
    else {
      onInterrupt(stop, () => display.say(STOPPING));
      result = await performLocally(name, setup);
    }
  } finally {
    display.close();
  }

  for (const message of result.warnings) display.show({ type: 'warning', message });
  const error = 'error' in result ? result.error : undefined;
  if (!error && (await localChanges)) display.say(LOCAL_CHANGES);
  if (json) writeJson(out, result);
  else out.write((await import('./render.js')).render(result, inputs, out));
  return { error, interrupted: stop.signal.aborted };
}

function githubAccess({ repo }: Inputs, { env }: Terminal): GitHubAccess | undefined {
  if (!repo) return undefined;
  const token = env.GITHUB_TOKEN?.trim();
  if (!token) throw new OffpeakError('missing-key', '--repo needs a token. Set GITHUB_TOKEN in the environment.');
  return { token, apiUrl: env.GITHUB_API_URL, serverUrl: env.GITHUB_SERVER_URL };
}

/** A second signal exits at once, which is as safe as a crash: every intent is saved before it is acted on. */
function onInterrupt(stop: AbortController, announce: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      if (stop.signal.aborted) process.exit(130);
      announce();
      stop.abort();
    });
  }
}
