import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderStore } from '../../src/stores/folder.js';
import { createRepository, scratchFolder } from '../support/git.js';

const open = (folder: string, { name = 'state', readOnly = false } = {}) => folderStore({ folder, name, readOnly });
const claimIn = (folder: string) => readdirSync(folder).find((name) => name.includes('.lock~')) ?? '';

test('keeps state between runs, in a folder that git does not see', async () => {
  const repository = createRepository();
  const folder = join(repository.root, '.offpeak');
  const first = await open(folder);
  expect(await first.load()).toBeUndefined();
  await first.save(Buffer.from('one'));
  await first.save(Buffer.from('two'));
  await first.close();

  expect(String(await (await open(folder, { readOnly: true })).load())).toBe('two');
  expect(readdirSync(folder).sort()).toEqual(['.gitignore', 'state.state']);
  expect(repository.git(['status', '--porcelain'])).toBe('');
});

test("hides only its own files in a folder that holds the user's", async () => {
  const { root, git } = createRepository();
  writeFileSync(join(root, 'notes.txt'), 'mine');
  const store = await open(root);
  await store.save(Buffer.from('one'));
  expect(git(['status', '--porcelain'])).toBe('?? notes.txt');
  await store.close();
});

test('reading creates nothing', async () => {
  const folder = join(scratchFolder(), 'state');
  expect(await (await open(folder, { readOnly: true })).load()).toBeUndefined();
  expect(existsSync(folder)).toBe(false);
});

test('of runs that start together at most one gets the lock, and other names and readers are free', async () => {
  const folder = scratchFolder();
  const tries = await Promise.allSettled([open(folder), open(folder), open(folder)]);
  const won = tries.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  expect(won.length).toBeLessThanOrEqual(1);
  const holder = won[0] ?? (await open(folder));

  await expect(open(folder)).rejects.toMatchObject({ code: 'state-conflict' });
  await (await open(folder, { name: 'other' })).close();
  await open(folder, { readOnly: true });
  await holder.close();
  await (await open(folder)).close();
});

test("a dead process's lock is passed over at once, another machine's once it falls silent", async () => {
  const folder = scratchFolder();
  await open(folder);
  const deadPid = spawnSync('git', ['--version']).pid;
  renameSync(join(folder, claimIn(folder)), join(folder, claimIn(folder).replace(`-${process.pid}-`, `-${deadPid}-`)));
  await (await open(folder)).close();

  const foreign = join(folder, 'state.lock~00000000-1-abcdef12');
  writeFileSync(foreign, '');
  await expect(open(folder)).rejects.toMatchObject({ code: 'state-conflict' });
  utimesSync(foreign, new Date(0), new Date(0));
  await (await open(folder)).close();
  expect(claimIn(folder)).toBe('');
});

test('a run whose lock has lapsed does not overwrite newer state', async () => {
  const folder = scratchFolder();
  const sleeper = await open(folder);
  await sleeper.load();
  utimesSync(join(folder, claimIn(folder)), new Date(0), new Date(0));
  const other = await open(folder);
  await other.save(Buffer.from('newer'));

  await expect(sleeper.save(Buffer.from('older'))).rejects.toMatchObject({ code: 'state-conflict' });
  expect(String(await other.load())).toBe('newer');
  await Promise.all([sleeper.close(), other.close()]);
});

test('a folder that cannot be made is named', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  await expect(open(file)).rejects.toMatchObject({ code: 'state-unreachable', message: expect.stringContaining(file) });
});
