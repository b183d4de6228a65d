// A built-in job from commit to finding, on every service.
import { expect, test } from 'vitest';
import { collect, type OffpeakConfig, submit } from '../../src/index.js';
import { createRepository } from '../support/git.js';
import { rig, SERVICES } from './rig.js';

test.each(SERVICES)('a review on %s finds, verifies and reports a bug', async (name) => {
  const { world, config, env } = await rig(name);
  const repository = createRepository();
  repository.commit({ 'sum.js': 'export const sum = (a, b) => a - b;\n' });
  world.model.bugs = [{ path: 'sum.js', quote: 'a - b', title: 'It subtracts' }];
  const options = { cwd: repository.root, config: config as OffpeakConfig, env: { ...env, PATH: process.env.PATH } };

  await submit({ ...options, all: true });
  world.endBatches();
  await collect(options);
  world.endBatches();
  const { findings, failed } = await collect(options);

  expect([findings.map(({ title }) => title), failed]).toEqual([['It subtracts'], []]);
  expect(world.model.paid.map(({ step }) => step)).toEqual(['find', 'verify']);
});
