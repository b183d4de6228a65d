import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import { runGit } from './git/command.js';
import { gitEnvironment, type Remote } from './git/environment.js';
import { openRepository } from './git/repository.js';
import type { Sources } from './repository.js';
import { createSources } from './sources.js';

/** Opens the repository that `cwd` is in. Without `remote` it never uses the network. */
export async function openSources(options: { cwd: string; env: Environment; remote?: Remote }): Promise<Sources> {
  const { cwd, env, remote } = options;
  const root = await findRoot(cwd, env);
  if (!root) {
    const advice = remote ? 'Add actions/checkout before this step, with git installed.' : 'Run Offpeak in a clone.';
    throw new OffpeakError('no-repository', `${cwd} is not in a git repository. ${advice}`);
  }
  return createSources(openRepository({ root, env: gitEnvironment(env, { trust: root, remote }) }, remote));
}

/** The top of the work tree. Found without git, which refuses to say when another user owns the checkout. */
export async function findRoot(cwd: string, env: Environment): Promise<string | undefined> {
  const ceilings = env.GIT_CEILING_DIRECTORIES?.split(delimiter) ?? [];
  let folder = await realpath(cwd).catch(() => undefined);
  while (folder && !existsSync(join(folder, '.git'))) {
    const parent = dirname(folder);
    folder = parent === folder || ceilings.includes(parent) ? undefined : parent;
  }
  return folder;
}

/** Whether the work tree holds anything that is not committed. False when git cannot tell. */
export async function hasLocalChanges(cwd: string, env: Environment): Promise<boolean> {
  // Another user's checkout is not trusted for this: `status` runs the filters that its config names.
  const git = { root: cwd, env: gitEnvironment(env, {}) };
  return (
    (await runGit(git, ['status', '--porcelain', '--no-renames', '--ignore-submodules'], 0).catch(() => '')) !== ''
  );
}
