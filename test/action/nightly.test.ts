import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/git.js';
import { githubWrites } from '../support/github.js';
import { filesLoaded } from '../support/runner.js';
import { cleanFile, createWorld } from '../support/world.js';

test.each(['anthropic', 'openai'] as const)('a bug committed today is an issue tomorrow, on %s', async (provider) => {
  const { repo, action, collectAll, buggyFile, providers, github, model, server } = await createWorld(provider);
  const commit = repo.commit({ ...buggyFile('users'), ...cleanFile('next') });
  const submit = await action({ mode: 'submit' });
  const batchIds = JSON.stringify(providers.batches.map(({ id }) => id));
  expect(submit).toMatchObject({ code: 0, outputs: { status: 'submitted', requests: '2', 'batch-ids': batchIds } });
  expect(submit.summary).toContain('src/users.ts');
  expect(await action({ mode: 'collect' })).toMatchObject({
    code: 0,
    outputs: { status: 'pending', cost: '0.000000' },
  });

  const collects = await collectAll();
  const { outputs, report, summary } = collects.at(-1);
  const [issue] = github.issues();
  expect(github.issues()).toMatchObject([{ body: expect.stringContaining(`${commit}/src/users.ts#L2`) }]);
  expect(issue.labels).toContain('offpeak');
  expect(outputs).toMatchObject({ status: 'done', findings: '1', failed: '0' });
  expect(outputs.issues).toContain(`/issues/${issue.number}"`);
  expect(report().findings).toMatchObject([{ path: 'src/users.ts', line: 2 }]);
  expect(summary).toContain('Reads past the end of users');
  expect(collects.reduce((sum, collect) => sum + Number(collect.outputs.cost), 0)).toBeCloseTo(model.dollars, 5);

  // Coverage lists every file that a process loads.
  const coverage = scratchFolder();
  const calls = server.calls.length;
  expect((await action({ mode: 'collect' }, { env: { NODE_V8_COVERAGE: coverage } })).outputs.status).toBe('idle');
  expect(githubWrites(server.calls.slice(calls))).toEqual([]);
  expect(server.calls.length - calls).toBeLessThanOrEqual(12);
  expect(filesLoaded(coverage)).toEqual(['action.js']);
});

test('a collect with nothing to publish does not ask the remote for the tip', async () => {
  const { repo, action, collectAll } = await createWorld();
  repo.commit(cleanFile('next'));
  await action({ mode: 'submit' });
  await collectAll();
  const workspace = repo.checkout();
  repo.git(['-C', workspace, 'remote', 'remove', 'origin']);
  expect(await action({ mode: 'collect' }, { workspace })).toMatchObject({ code: 0, outputs: { status: 'idle' } });
});

test('the docs job opens a pull request, which an idle collect looks at once', async () => {
  const { repo, action, collectAll, model, github, server } = await createWorld();
  repo.commit({ 'src/next.ts': 'export function next(value: number) {\n  return value + 1;\n}\n' });
  model.script = () => ({
    answer: { edits: [{ find: 'export function', replace: '/** Adds one. */\nexport function' }] },
  });
  await action({ mode: 'submit', jobs: 'docs' });
  await collectAll();
  expect(github.pulls()).toHaveLength(1);
  const calls = server.calls.length;
  await action({ mode: 'collect' });
  expect(server.calls.slice(calls).filter(({ line }) => line.includes('/pulls'))).toHaveLength(1);
});

test('each submit takes only what is new, from a shallow checkout and after skipped days', async () => {
  const { repo, action, providers, passHours, server } = await createWorld();
  const submitted = async () => {
    const earlier = providers.sent().length;
    const { outputs } = await action({ mode: 'submit' });
    return [
      outputs.status,
      ...providers
        .sent()
        .slice(earlier)
        .map(({ path }) => path)
        .sort(),
    ];
  };
  repo.commit(cleanFile('old'), { hoursAgo: 72 });
  expect(await submitted()).toEqual(['idle']);
  repo.commit({ ...cleanFile('first'), ...cleanFile('doomed') });
  repo.commit(cleanFile('second'));
  expect(await submitted()).toEqual(['submitted', 'src/doomed.ts', 'src/first.ts', 'src/second.ts']);
  expect(await submitted()).toEqual(['idle']);
  repo.commit({ ...cleanFile('first', 2), 'src/doomed.ts': null });
  passHours(96);
  expect(await submitted()).toEqual(['submitted', 'src/first.ts']);
  expect(githubWrites(server.calls)).toEqual([]);
});

test('a submit and a waiting collect work in one job, and name the files that they wrote', async () => {
  const { repo, action, answering } = await createWorld();
  const config = 'jobs:\n  sort: { table: tickets.csv, prompt: "Sort: {text}", output: out/sorted.csv }\n';
  repo.commit({ '.github/offpeak.yml': config, 'tickets.csv': 'id,text\n1,It broke\n' });
  const { run, workspace } = await action({ mode: 'submit' });
  const collect = await answering(action({ mode: 'collect', 'wait-minutes': 2 }, { run, workspace }));
  expect(collect.outputs).toMatchObject({ status: 'done', files: 'out/sorted.csv' });
  expect(readFileSync(join(workspace, 'out/sorted.csv'), 'utf8')).toContain('1,It broke,ok');
});

test('a runner that is killed as its batch is made, and then a re-run, pay nothing twice', async () => {
  const { repo, action, collectAll, providers, server, artifacts, model } = await createWorld();
  repo.commit(cleanFile('next'));
  const killed = action({ mode: 'submit' });
  server.once(/^POST .*\/batches$/, async (act) => {
    await act();
    killed.child.kill('SIGKILL');
    return 'drop';
  });
  const { run, code } = await killed;
  expect([code, providers.batches.length]).toEqual([null, 1]);
  expect((await action({ mode: 'submit' }, { run: artifacts.rerun(run) })).code).toBe(0);
  expect((await collectAll()).at(-1).outputs.status).toBe('done');
  expect(model.paidPaths()).toEqual(['src/next.ts']);
});
