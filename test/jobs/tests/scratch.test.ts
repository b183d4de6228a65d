import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchCopies } from '../../../src/jobs/tests/scratch.js';
import { scratchFolder, writeFiles } from '../../support/git.js';
import { proposalBench } from '../../support/proposal-bench.js';

test('links to packages stay inside the copy, and each copy has the commit afresh', async () => {
  const { repo, sources } = proposalBench(
    'tests',
    {},
    { '.gitignore': 'node_modules\n', 'packages/own/index.js': 'committed' },
  );
  const store = scratchFolder();
  writeFiles(store, { 'linked/package.json': '{}', 'linked/index.js': 'linked' });
  writeFiles(repo.root, {
    'packages/own/index.js': 'not committed',
    'packages/own/node_modules/inner/index.js': 'inner',
    'node_modules/own': { link: '../packages/own' },
    'node_modules/linked': { link: join(store, 'linked') },
    'node_modules/dangling': { link: 'nowhere' },
  });
  const { repository } = await sources();
  const [withScratch, head] = [scratchCopies(), await repository.head()];
  const use = () =>
    withScratch(repository, head, async ({ root }) => {
      const paths = ['own', 'linked', 'own/node_modules/inner'].map((name) =>
        join(root, 'node_modules', name, 'index.js'),
      );
      const found = paths.map((path) => realpathSync(path).startsWith(root) && readFileSync(path, 'utf8'));
      writeFileSync(paths[0], 'spoilt');
      return found;
    });
  expect(await Promise.all([use(), use()])).toEqual(Array(2).fill(['committed', 'linked', 'inner']));
});
