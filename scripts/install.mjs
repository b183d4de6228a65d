// Runs before anything is installed, so it imports nothing but Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

// npm hands its own flags down to scripts. Under `npm install -g` or `npm pack --dry-run` they would stop this install.
const NPM_CI =
  'npm ci --include=dev --include=optional --ignore-scripts --prefer-offline --no-audit --no-fund --no-update-notifier --loglevel=error';
const INHERITED_FLAGS = /^npm_config_(?:global|location|prefix|local_prefix|dry_run|json|omit|engine_strict)$/i;

/** Installs the locked packages if they are not there, and builds. All output goes to standard error. */
export function installAndBuild(variables, buildFlags = []) {
  const env = Object.fromEntries(Object.entries(variables).filter(([name]) => !INHERITED_FLAGS.test(name)));
  if (needsInstall()) {
    const path = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
    // The Node that runs this comes first: a runner's own may be too old, or missing.
    const withNode = { ...env, [path]: [dirname(process.execPath), env[path]].join(delimiter) };
    run('Installing', NPM_CI, [], { env: withNode, shell: true });
  }
  run('Building', process.execPath, ['scripts/build.mjs', ...buildFlags], { env });
}

function needsInstall() {
  const modules = join(ROOT, 'node_modules');
  // `npm ci` empties the folder, and one that is linked in is not ours to empty.
  if (lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) return false;
  // npm writes its lock file last, so an install that was cut short is made again.
  return !['.package-lock.json', 'esbuild'].every((name) => existsSync(join(modules, name)));
}

function run(activity, command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new Error(`${activity} Offpeak failed: ${error?.message ?? 'see the output above'}.`);
}
