import { realpathSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Environment } from '../basics/environment.js';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { systemClock } from '../basics/time.js';
import type { CollectOptions, Host } from '../commands/host.js';
import type { ConfigSource } from '../config/check.js';
import type { Inputs } from '../config/inputs.js';
import { loadSettings, missingConfig, usualConfig } from '../config/load.js';
import { storeName } from '../config/settings.js';
import type { Site } from '../publish/site.js';
import { findRoot, openSources } from '../source/open.js';

/** How to reach GitHub, for publishing to `repo`. */
export interface GitHubAccess {
  token: string;
  /** Default: `https://api.github.com`. */
  apiUrl?: string;
  /** For links. Default: `https://github.com`. */
  serverUrl?: string;
}

export interface LocalSetup extends Pick<Host, 'onProgress' | 'signal'> {
  cwd: string;
  env: Environment;
  inputs: Inputs;
  /** In place of a config file. */
  config?: ConfigSource;
  github?: GitHubAccess;
}

/** The parts for a run on somebody's own machine: state in a folder, and GitHub only when `repo` asks for it. */
export async function localHost(setup: LocalSetup): Promise<Host> {
  const { cwd, env, inputs, config, onProgress, signal } = setup;
  const repository = await findRoot(cwd, env);
  const root = repository ?? cwd;
  // The repository's own config means the same from any of its folders.
  const base = config || inputs.config || usualConfig(cwd) ? cwd : root;
  const settings = await loadSettings({ root: base, inputs, config });
  const missing = config || inputs.config || usualConfig(base) ? undefined : missingConfig(cwd);
  // In a repository the default job would run, and spend, in place of the ones that were meant.
  if (repository && missing?.stray) onProgress?.({ type: 'warning', message: missing.message });
  if (relative(root, realpathSync(cwd)) !== '' && repository && (inputs.include || inputs.exclude)) {
    onProgress?.({ type: 'warning', message: "Globs start at the repository's root, not in this folder." });
  }
  const folder = inputs.stateDir ? resolve(cwd, inputs.stateDir) : join(root, '.offpeak');
  return {
    settings,
    cwd: base,
    env,
    clock: systemClock,
    async openStore({ sample, readOnly }) {
      const { folderStore } = await import('../stores/folder.js');
      return folderStore({ folder, name: storeName(settings, sample), readOnly });
    },
    openSources: () =>
      openSources({ cwd, env }).catch((error: unknown) => {
        if (repository || !missing) throw error;
        throw new OffpeakError('no-repository', `${messageOf(error)} ${missing.message}`);
      }),
    stateKeys: [],
    site: await siteFor(setup, settings.stateName),
    exposed: false,
    origin: inputs.repo ? { name: inputs.repo } : undefined,
    onProgress,
    signal,
  };
}

async function siteFor({ inputs, github }: LocalSetup, stateName: string): Promise<Site | undefined> {
  const [owner, repo] = inputs.repo?.split('/') ?? [];
  if (!owner || !repo || !github) return undefined;
  const { githubSite } = await import('../publish/github/site.js');
  const apiUrl = github.apiUrl || 'https://api.github.com';
  const serverUrl = github.serverUrl || 'https://github.com';
  return githubSite({ apiUrl, serverUrl, token: github.token, owner, repo, stateName, clock: systemClock });
}

/** Paths that were given as options start at the caller's folder. */
export function collectOptions({ cwd, inputs }: LocalSetup): CollectOptions {
  const { waitMinutes, dryRun, apply, patch, sarif } = inputs;
  return { waitMinutes, dryRun, apply, patch: patch && resolve(cwd, patch), sarif: sarif && resolve(cwd, sarif) };
}
