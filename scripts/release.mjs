// Usage: node scripts/release.mjs [remote]
// Tags the version in package.json on a commit that adds the Action's bundle to HEAD, and moves the major tag to it.
// That commit is on no branch, so the branches never hold build output.
import { execFileSync, execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const BUNDLE = ['dist/bin', 'dist/grammars', 'dist/THIRD-PARTY-NOTICES.txt'];

function git(...args) {
  return execFileSync('git', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
}

/** A pre-release, or a fix to an older line, leaves the major tag where it is. */
function isNewestOfMajor(tag, major, tags) {
  const releases = [...tags, tag].filter((name) => new RegExp(`^${major}\\.\\d+\\.\\d+$`).test(name));
  return releases.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1) === tag;
}

function commitWithBundle(message) {
  try {
    git('add', '--force', ...BUNDLE);
    return git('commit-tree', git('write-tree'), '-p', 'HEAD', '-m', message);
  } finally {
    git('reset', '--quiet');
  }
}

function release(remote) {
  const tag = `v${JSON.parse(readFileSync('package.json', 'utf8')).version}`;
  const [major] = tag.split('.');
  if (git('status', '--porcelain')) throw new Error('The work tree has changes. Commit or stash them first.');
  const tags = git('ls-remote', '--tags', '--refs', remote).match(/(?<=refs\/tags\/).+/g) ?? [];
  if (tags.includes(tag)) throw new Error(`${tag} is released already. Raise the version in package.json.`);

  execSync('npm run build', { stdio: 'inherit' });
  const commit = commitWithBundle(`Release ${tag}`);
  const movesMajor = isNewestOfMajor(tag, major, tags);
  git(
    'push',
    '--atomic',
    remote,
    `${commit}:refs/tags/${tag}`,
    ...(movesMajor ? [`+${commit}:refs/tags/${major}`] : []),
  );
  console.log(`Released ${tag}${movesMajor ? `, and moved ${major} to it` : ''}.`);
}

try {
  release(process.argv[2] ?? 'origin');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
