import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findRoot, hasLocalChanges, openSources } from '../../src/source/open.js';
import { createRepository, scratchFolder, writeFiles } from '../support/git.js';

async function open(cwd: string, env = {}) {
  const sources = await openSources({ cwd, env: { ...process.env, ...env } });
  onTestFinished(() => sources.repository.close());
  return sources;
}

test('any path is listed, read, searched and followed through a rename, from a subfolder', async () => {
  const repo = createRepository();
  const paths = [
    'sub/café menu.ts',
    'sub/[id].ts',
    'sub/i.ts',
    '-rf.ts',
    'line\nbreak.ts',
    'tab\t"quote".ts',
    ':(glob)*',
    '日本/語.ts',
  ];
  const text = (path) => `// ${Buffer.from(path).toString('hex')}\nneedle(needle, needles);\n`;
  const first = repo.commit(Object.fromEntries(paths.map((path) => [path, text(path)])));
  const second = repo.commit(
    Object.fromEntries(
      paths.flatMap((path) => [
        [path, null],
        [`${path}2`, text(path)],
      ]),
    ),
  );
  const { repository, at } = await open(join(repo.root, 'sub'), { GIT_DIR: '/nowhere' });

  const sorted = (items) => items.map(({ path }) => path).sort();
  expect(sorted(await repository.tree(first))).toEqual(paths.toSorted());
  for (const path of paths) expect((await at(first, path)).text).toBe(text(path));
  expect(sorted(await repository.folder(first, 'sub'))).toEqual(paths.slice(0, 3).sort());
  expect(await repository.renames(first, second)).toEqual(new Map(paths.map((path) => [path, `${path}2`])));
  const hits = await repository.grep(first, ['needle', '--absent'], 100);
  expect([sorted(hits), hits[0].line]).toEqual([paths.toSorted(), 2]);
  expect(await repository.grep(first, ['needle'], 3)).toHaveLength(3);
  expect(await repository.grep(first, ['need'], 3)).toEqual([]);
  expect(String(await repository.show('HEAD~1', '-rf.ts'))).toBe(text('-rf.ts'));
});

test('only regular text files of the commit are read', async () => {
  const repo = createRepository();
  const head = repo.commit({
    'a.ts': '\ufeffa\r\nb\r\r\nc\rd\n',
    link: { link: 'a.ts' },
    'x/big': 'x'.repeat(2e6),
    'x/empty': '',
  });
  writeFiles(repo.root, { 'a.ts': 'changed' });
  const { at } = await open(repo.root);
  const texts = await Promise.all(
    ['x/big', 'a.ts', 'link', 'x', 'x/empty', 'absent', 'a.ts/b', '../a.ts'].map(
      async (path) => (await at(head, path))?.text,
    ),
  );
  expect(texts).toEqual([undefined, 'a\nb\nc\rd\n', undefined, undefined, '', undefined, undefined, undefined]);
});

test('ids from stored state are never taken for options or refs', async () => {
  const repo = createRepository();
  const head = repo.commit({ 'a.ts': 'a' });
  const { repository } = await open(repo.root);
  for (const id of ['--upload-pack=x', 'HEAD', 'HEAD:a.ts', '1'.repeat(40)]) {
    expect([await repository.ensure(id), await repository.read(id, id), await repository.tree(id)]).toEqual([
      false,
      undefined,
      [],
    ]);
    expect((await repository.renames(id, head)).size).toBe(0);
  }
});

test('a SHA-256 repository works', async () => {
  const root = scratchFolder();
  writeFiles(root, { 'src/a.ts': 'a\n' });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=dev', '-c', 'user.email=dev@example.com', ...args], { cwd: root });
  git('init', '-q', '--object-format=sha256');
  git('add', '.');
  git('commit', '-q', '-m', 'Add');
  const { repository, at } = await open(root);
  expect((await at(await repository.head(), 'src/a.ts')).text).toBe('a\n');
});

test('no repository, no commit and no git each get their own message', async () => {
  const folder = scratchFolder();
  expect(await findRoot(folder, {})).toBeUndefined();
  await expect(open(folder)).rejects.toMatchObject({ code: 'no-repository' });
  mkdirSync(join(folder, '.git'));
  await expect((await open(folder)).repository.head()).rejects.toThrow('cannot read');
  const { root } = createRepository();
  await expect((await open(root)).repository.head()).rejects.toThrow('has no commits');
  await expect((await open(root, { PATH: folder })).repository.head()).rejects.toThrow('Install git');
});

test.runIf(process.getuid?.() === 0)("another user's checkout can be read", async () => {
  const repo = createRepository();
  const head = repo.commit({ 'a.ts': 'a' });
  execFileSync('chown', ['-R', '4321', repo.root]);
  expect(() => repo.git(['status'])).toThrow('dubious ownership');
  expect(await (await open(repo.root, { HOME: scratchFolder() })).repository.head()).toBe(head);
});

test('changes that are not committed are noticed', async () => {
  const repo = createRepository();
  repo.commit({ 'a.ts': 'a' });
  expect(await hasLocalChanges(repo.root, process.env)).toBe(false);
  writeFiles(repo.root, { 'a.ts': 'changed' });
  expect(await hasLocalChanges(repo.root, process.env)).toBe(true);
  expect(await hasLocalChanges(scratchFolder(), process.env)).toBe(false);
});
