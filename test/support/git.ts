// Real git repositories for tests.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export type FileContent = string | Buffer | { link: string } | { executable: string } | null;

/** Serves fetches as GitHub does, and starts no process that a test has no use for. */
const SETTINGS = `[uploadpack]
allowAnySHA1InWant = true
allowFilter = true
[maintenance]
auto = false
[core]
fsync = none
`;

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'offpeak-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Writes files below `root`; `null` deletes one. */
export function writeFiles(root: string, files: Record<string, FileContent>) {
  for (const [path, content] of Object.entries(files)) {
    const target = join(root, path);
    mkdirSync(dirname(target), { recursive: true });
    rmSync(target, { force: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) writeFileSync(target, content);
    else if (content && 'link' in content) symlinkSync(content.link, target);
    else if (content) writeFileSync(target, content.executable, { mode: 0o755 });
  }
}

/** A repository on `main`. It can also serve as the `origin` of shallow checkouts. */
export function createRepository(now = () => Date.now()) {
  const root = scratchFolder();
  function git(args: string[], { hoursAgo = 0, input = undefined as string | Buffer | undefined, env = {} } = {}) {
    const date = new Date(now() - hoursAgo * 3_600_000).toISOString();
    const identity = ['AUTHOR', 'COMMITTER'].flatMap((role) => [
      [`GIT_${role}_NAME`, 'dev'],
      [`GIT_${role}_EMAIL`, 'dev@example.com'],
      [`GIT_${role}_DATE`, date],
    ]);
    const environment = { PATH: process.env.PATH, HOME: root, ...Object.fromEntries(identity), ...env };
    return execFileSync('git', args, { cwd: root, env: environment, input, stdio: 'pipe', maxBuffer: 1 << 28 })
      .toString()
      .trim();
  }
  git(['init', '-q', '-b', 'main', '--template=']);
  appendFileSync(join(root, '.git/config'), SETTINGS);

  return {
    root,
    git,
    /** Returns the new commit's id. `amend` acts like a force push: the old commit is gone for good. */
    commit(files: Record<string, FileContent>, { hoursAgo = 0, amend = false } = {}) {
      writeFiles(root, files);
      git(['add', '-A']);
      const said = git(
        ['-c', 'core.abbrev=no', 'commit', '--allow-empty', '-m', 'Change files', ...(amend ? ['--amend'] : [])],
        { hoursAgo },
      );
      if (amend) {
        git(['reflog', 'expire', '--expire=now', '--all']);
        git(['gc', '-q', '--prune=now']);
      }
      return /[0-9a-f]{40}/.exec(said)?.[0] ?? '';
    },
    /** One commit deep, as actions/checkout leaves it. Returns its folder. */
    checkout() {
      const target = scratchFolder();
      git(['clone', '-q', '--depth=1', `file://${root}`, target]);
      return target;
    },
  };
}
