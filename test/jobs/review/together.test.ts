import { expect, it } from 'vitest';
import { createWorld } from '../../support/world.js';

it('makes one finding of a defect that review and security report in the same batch', async () => {
  const world = await createWorld();
  world.repo.commit(world.buggyFile('users'));
  const { stdout } = await world.answering(world.cli(['run', '--jobs', 'review,security', '--json']));
  expect(world.model.paidPaths()).toEqual(['src/users.ts', 'src/users.ts']);
  expect(JSON.parse(stdout).findings).toMatchObject([{ path: 'src/users.ts', line: 2, category: 'security' }]);
});
