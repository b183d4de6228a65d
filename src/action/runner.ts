import { tmpdir } from 'node:os';
import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';

/** What the runner's variables say of this run. */
export interface Runner {
  apiUrl: string;
  serverUrl: string;
  owner: string;
  repo: string;
  event: string;
  /** Such as `refs/heads/main`. */
  ref: string;
  runId: number;
  attempt: number;
  workspace: string;
  tempDir: string;
}

/** Whatever is missing is left empty. */
export function describeRunner(env: Environment): Runner {
  const [owner = '', repo = ''] = env.GITHUB_REPOSITORY?.split('/') ?? [];
  return {
    apiUrl: env.GITHUB_API_URL || 'https://api.github.com',
    serverUrl: env.GITHUB_SERVER_URL || 'https://github.com',
    owner,
    repo,
    event: env.GITHUB_EVENT_NAME ?? '',
    ref: env.GITHUB_REF ?? '',
    runId: Number(env.GITHUB_RUN_ID),
    attempt: Number(env.GITHUB_RUN_ATTEMPT ?? 1),
    workspace: env.GITHUB_WORKSPACE || process.cwd(),
    tempDir: env.RUNNER_TEMP || tmpdir(),
  };
}

export function readRunner(env: Environment): Runner {
  const missing = ['GITHUB_REPOSITORY', 'GITHUB_EVENT_NAME', 'GITHUB_REF', 'GITHUB_RUN_ID'].find((name) => !env[name]);
  if (missing) {
    throw new OffpeakError('bad-option', `${missing} is not set. Outside GitHub Actions, use the \`offpeak\` command.`);
  }
  return describeRunner(env);
}
