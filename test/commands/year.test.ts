import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { run } from '../../src/commands/run.js';
import { createStage } from './stage.js';

const FILES = 20;

test('after 365 nights the state is at most twice its size after 30', { timeout: 600_000 }, async () => {
  const stage = await createStage();
  const { repository, model, clock } = stage;
  // Each night replaces the oldest file with a new one; every third has a defect, which goes with its file.
  const commits = Array.from({ length: 365 }, (_, night) => {
    const [path, quote] = [`src/file${night}.txt`, `rows[rows.length].field${night}`];
    if (night % 3 === 0) model.bugs.push({ path, quote, title: `Reads past the end of field ${night}` });
    const time = Math.floor(clock.now() / 1000) + night * 86_400;
    return [
      `commit refs/heads/future\nmark :${night + 1}\ncommitter dev <dev@example.com> ${time} +0000\ndata 0`,
      ...(night === 0 ? ['from refs/heads/main'] : []),
      `D src/file${night - FILES}.txt\nM 100644 inline ${path}\ndata <<END\n${quote}\nEND\n`,
    ].join('\n');
  });
  repository.git(['fast-import', '--quiet'], { input: commits.join('\n') });
  const history = repository.git(['rev-list', '--reverse', 'main..future']).split('\n');
  stage.config = { include: ['src/*.txt'] };
  model.script = ({ path }) => (path?.endsWith('7.txt') ? { fail: 'refusal' } : undefined);
  clock.onSleep = stage.providers.endBatches;

  const sizes: number[] = [];
  const start = clock.now();
  for (const [night, commit] of history.entries()) {
    clock.pass((start - clock.now()) / 3_600_000 + night * 24 + 1);
    writeFileSync(join(repository.root, '.git/refs/heads/main'), commit);
    const { finished } = await run(stage.host());
    expect(finished).toBeGreaterThan(0);
    sizes.push(gunzipSync(stage.shelf.bytes ?? '').length);
  }
  expect(stage.github.issues().length).toBeGreaterThan(100);
  expect(sizes[364] / sizes[29]).toBeLessThanOrEqual(2);
});
