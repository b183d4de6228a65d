import { expect, test } from 'vitest';
import { BRANCH, pullsBench } from './bench.js';

const whole = (content: string | Buffer) => ({ change: { content: Buffer.from(content).toString('base64') } });

test('nothing is written under .github, outside the repository, through a link or over a file', async () => {
  const bench = await pullsBench({ 'a.ts': 'a\n', link: { link: '.github' }, 'folder/b.ts': 'b\n' });
  const paths = [
    '.github/x.ts',
    '.GitHub/x.ts',
    './.github/x',
    '../x',
    'a/../../x',
    '/x',
    'C:/x',
    'a\\..\\x',
    '.git/config',
  ];
  for (const path of [...paths, 'link/x.ts', 'folder', 'folder/b.ts']) bench.propose(path, whole('x'));
  bench.propose('link', { ...whole('x'), overwrite: true });
  bench.propose('a.ts');
  expect((await bench.run()).error).toBeUndefined();
  expect(bench.changed()).toEqual(['a.ts']);
});

test('bytes and modes arrive unchanged', async () => {
  const bench = await pullsBench({ 'run.ts': { executable: 'run\n' } });
  const files = {
    'bom.ts': Buffer.from('\ufeffa\r\n'),
    'latin.ts': Buffer.from('é\n', 'latin1'),
    'é #.ts': Buffer.from('é\n'),
  };
  for (const [path, bytes] of Object.entries(files)) bench.propose(path, whole(bytes));
  bench.propose('run.ts');
  await bench.run();
  for (const [path, input] of Object.entries(files)) {
    expect(bench.repo.git(['rev-parse', `${BRANCH}:${path}`])).toBe(
      bench.repo.git(['hash-object', '--stdin'], { input }),
    );
  }
  expect(bench.repo.git(['ls-tree', BRANCH, 'run.ts'])).toMatch(/^100755/);
});

test('where Actions may not open pull requests, the branch stays and the setting is named', async () => {
  const bench = await pullsBench();
  bench.github.settings.allowPulls = false;
  bench.propose('a.ts');
  const { error, notices } = await bench.run();
  expect([error, bench.changed()]).toEqual([undefined, ['a.ts']]);
  expect(notices[0]).toContain('http://github.localhost/acme/app/compare/main...offpeak/docs');
  expect(notices[0]).toContain('Allow GitHub Actions to create and approve pull requests');

  const head = bench.head();
  bench.github.settings.allowPulls = true;
  expect((await bench.run()).notices).toEqual([]);
  expect([bench.states(), bench.head()]).toEqual([['open'], head]);
});

test.each(['contents', 'pull-requests'])('a missing `%s: write` is named, and the work is kept', async (permission) => {
  const bench = await pullsBench();
  bench.github.settings.denied.add(permission);
  bench.propose('a.ts');
  const { error } = await bench.run();
  expect(error).toMatchObject({ code: 'missing-permission', message: expect.stringContaining(`${permission}: write`) });
  bench.github.settings.denied.clear();
  await bench.run();
  expect([bench.states(), bench.changed()]).toEqual([['open'], ['a.ts']]);
});

test.each([
  ['/pulls', true],
  ['/pulls', false],
  ['/git/refs', true],
])('a 502 from POST %s (took effect: %s) still gives one pull request', async (path, tookEffect) => {
  const bench = await pullsBench();
  bench.server.once(new RegExp(`POST .*${path}$`), async (act) => {
    if (tookEffect) await act();
    return { status: 502 };
  });
  bench.propose('a.ts');
  const { error, pullRequests } = await bench.run();
  expect([error, pullRequests.length, bench.states()]).toEqual([undefined, 1, ['open']]);
});

test('a run whose state was not saved is not repeated', async () => {
  const bench = await pullsBench();
  bench.propose('a.ts');
  await bench.run();
  bench.posted = [];
  expect((await bench.run()).writes).toEqual([]);
});

test('a dry run says what it would do, and each job and state name has its own branch', async () => {
  const bench = await pullsBench();
  bench.propose('a.ts');
  bench.propose('a.test.ts', { job: 'tests', source: 'a.ts', ...whole('test\n') });
  const dry = await bench.run({ dry: true });
  expect(dry.writes).toEqual([]);
  expect(dry.wouldPublish.slice(0, 2)).toEqual([
    'Push 1 file to offpeak/docs',
    'Open a pull request from offpeak/docs',
  ]);
  await bench.run({ stateName: 'web' });
  expect([bench.changed('offpeak/docs-web'), bench.changed('offpeak/tests-web')]).toEqual([['a.ts'], ['a.test.ts']]);
});
