import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createRepository, scratchFolder, writeFiles } from '../support/git.js';

const build =
  'mkdir -p dist/bin dist/grammars dist/lib && cd dist && touch bin/action.js grammars/go.wasm lib/index.js THIRD-PARTY-NOTICES.txt';

function project() {
  const repo = createRepository();
  const remote = scratchFolder();
  repo.git(['init', '-q', '--bare', remote]);
  repo.git(['config', 'user.name', 'dev']);
  repo.git(['config', 'user.email', 'dev@example.com']);
  return {
    ...repo,
    onRemote: (...args: string[]) => repo.git(['-C', remote, ...args]),
    setVersion: (version: string) =>
      repo.commit({ '.gitignore': '/dist\n', 'package.json': JSON.stringify({ version, scripts: { build } }) }),
    release: () =>
      spawnSync(process.execPath, [resolve('scripts/release.mjs'), remote], { cwd: repo.root, encoding: 'utf8' }),
  };
}

test('a release tags a commit that adds the bundle, and leaves the branch alone', () => {
  const { setVersion, release, onRemote, git } = project();
  const source = setVersion('1.0.0');
  expect(release().status).toBe(0);
  expect(onRemote('diff', '--name-only', source, 'v1.0.0').split('\n')).toEqual([
    'dist/THIRD-PARTY-NOTICES.txt',
    'dist/bin/action.js',
    'dist/grammars/go.wasm',
  ]);
  expect(onRemote('rev-parse', 'v1')).toBe(onRemote('rev-parse', 'v1.0.0'));
  expect([git(['rev-parse', 'HEAD']), git(['status', '--porcelain'])]).toEqual([source, '']);
  expect(release()).toMatchObject({ status: 1, stderr: expect.stringContaining('v1.0.0 is released already') });
});

test('the major tag follows the newest full release', () => {
  const { setVersion, release, onRemote } = project();
  for (const version of ['1.9.0', '1.10.0', '1.9.1', '1.11.0-rc.1']) {
    setVersion(version);
    expect(release().status).toBe(0);
  }
  expect(onRemote('rev-parse', 'v1')).toBe(onRemote('rev-parse', 'v1.10.0'));
});

test('changes that are not committed are never released', () => {
  const { setVersion, release, onRemote, root } = project();
  setVersion('1.0.0');
  writeFiles(root, { 'extra.ts': 'export {};\n' });
  expect(release()).toMatchObject({ status: 1, stderr: expect.stringContaining('The work tree has changes') });
  expect(onRemote('tag')).toBe('');
});
