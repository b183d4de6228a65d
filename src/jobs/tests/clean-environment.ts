import { delimiter, join } from 'node:path';
import type { Environment } from '../../basics/environment.js';

/** Where tools live and how they print. None of these holds a credential. */
const ALLOWED = [
  ...['LANG', 'LC_ALL', 'LC_CTYPE', 'TZ', 'USER', 'LOGNAME', 'LD_LIBRARY_PATH', 'SystemRoot', 'PATHEXT'],
  ...['VIRTUAL_ENV', 'CONDA_PREFIX', 'PYENV_ROOT', 'PYENV_VERSION', 'PYTHONPATH', 'VOLTA_HOME', 'JAVA_HOME'],
  ...['GOROOT', 'GOMODCACHE', 'GOFLAGS', 'GOTOOLCHAIN', 'CGO_ENABLED', 'DOCKER_HOST'],
];

/** Tools that keep what is installed below the real home folder, which the command does not get. */
const BELOW_HOME = {
  GOPATH: 'go',
  // Without it, Go compiles its standard library again for each test.
  GOCACHE: '.cache/go-build',
  PYTHONUSERBASE: '.local',
  COREPACK_HOME: '.cache/node/corepack',
  ASDF_DATA_DIR: '.asdf',
  MISE_DATA_DIR: '.local/share/mise',
};

const FIXED = {
  CI: 'true',
  NO_COLOR: '1',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_TERMINAL_PROMPT: '0',
  // Otherwise npx would download a test runner that is not installed, and run that.
  npm_config_yes: 'false',
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
};

/** All that the command sees. `home` is an empty folder, and `programs` go before the `PATH`. */
export function cleanEnvironment(
  env: Environment,
  { home, programs, passEnv }: { home: string; programs: string[]; passEnv: string[] },
): Environment {
  const picked = (names: string[]): Environment =>
    Object.fromEntries(names.filter((name) => Object.hasOwn(env, name)).map((name) => [name, env[name]]));
  const installed = Object.entries(BELOW_HOME).map(([name, usual]) => [
    name,
    env[name] ?? (env.HOME && join(env.HOME, usual)),
  ]);
  return {
    ...picked(ALLOWED),
    ...Object.fromEntries(installed),
    ...FIXED,
    HOME: home,
    TMPDIR: home,
    ...picked(passEnv),
    PATH: [...programs, env.PATH ?? env.Path ?? '/usr/bin:/bin'].join(delimiter),
  };
}
