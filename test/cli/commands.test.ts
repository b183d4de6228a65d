import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder, writeFiles } from '../support/git.js';
import { GITHUB } from '../support/github.js';
import { cleanFile, createWorld } from '../support/world.js';

const NO_KEY = { env: { ANTHROPIC_API_KEY: undefined } };
const pathsOf = (items: { path: string }[]) => items.map(({ path }) => path).sort();

test.each(['anthropic', 'openai'] as const)(
  'run does the whole loop on %s with no GitHub, and pays once',
  async (provider) => {
    const { repo, cli, answering, buggyFile, model, server, providers } = await createWorld(provider);
    repo.commit({ ...buggyFile('users'), ...cleanFile('next') });
    const first = await answering(cli(['run', '--json']));
    expect(first.json()).toMatchObject({ status: 'done', findings: [{ path: 'src/users.ts', line: 2 }], failed: [] });
    expect(first.json().cost).toBeCloseTo(model.dollars, 5);
    expect(first.stderr).toContain('Sent 2 requests');
    expect(server.calls.filter(({ line }) => line.includes('/repos/'))).toEqual([]);

    const second = await cli(['run']);
    expect(second.stdout).toContain('high Reads past the end of users\n  src/users.ts:2');
    expect([second.code, providers.sent().length, repo.git(['status', '--porcelain'])]).toEqual([0, 3, '']);
  },
);

test('plan needs no key or network, and writes exactly what submit then sends', async () => {
  const { repo, cli, server, providers } = await createWorld();
  repo.commit({ ...cleanFile('first'), ...cleanFile('second'), 'src/empty.ts': '' });
  const out = scratchFolder();
  const plan = (await cli(['plan', '--json', '--out', out], NO_KEY)).json();
  expect([server.calls, existsSync(join(repo.root, '.offpeak'))]).toEqual([[], false]);
  expect(plan.skipped).toMatchObject([{ path: 'src/empty.ts', reason: 'empty' }]);
  expect(plan.cost.expected).toBeLessThan(Math.min(plan.cost.ceiling, plan.cost.interactive));
  expect((await cli(['submit', '--dry-run', '--json'])).json()).toEqual({ ...plan, files: [] });

  await cli(['submit']);
  const lines = readFileSync(plan.files[0], 'utf8').trim().split('\n');
  const sent = providers.sent();
  expect(lines.map((line) => JSON.parse(line))).toEqual(
    sent.map(({ customId, body }) => ({ custom_id: customId, params: body })),
  );
  expect(sent[0].body.system).toEqual(sent[1].body.system);
  expect(sent[0].body.system.at(-1).cache_control).toMatchObject({ type: 'ephemeral' });
});

test('since, all, include and exclude choose the files, from any folder of the clone', async () => {
  const { repo, cli } = await createWorld();
  repo.commit({ ...cleanFile('old'), '.github/offpeak.yml': 'exclude: [".github/**"]' }, { hoursAgo: 240 });
  repo.commit(cleanFile('recent'), { hoursAgo: 72 });
  repo.commit({ ...cleanFile('today'), '.github/tool.js': 'run();\n' });
  const planned = async (...flags: string[]) =>
    pathsOf((await cli(['plan', '--json', ...flags], { cwd: join(repo.root, 'src') })).json().requests);
  expect(await planned()).toEqual(['src/today.ts']);
  expect(await planned('--since', '7d')).toEqual(['src/recent.ts', 'src/today.ts']);
  expect(await planned('--since=HEAD~2', '--exclude', '**/today.ts')).toEqual(['.github/tool.js', 'src/recent.ts']);
  expect(await planned('--all', '--include', '**/old.*', '--include', '**/today.*')).toEqual([
    'src/old.ts',
    'src/today.ts',
  ]);
});

test('the bundle reads odd names and encodings, and says why it leaves files out', async () => {
  const { repo, cli, providers } = await createWorld();
  const wanted = {
    'src/[crème brûlée].ts': 'export const sweet = true;\n',
    'src/Wide.cs': Buffer.from('\ufeffclass Wide { string Street = "Straße"; }\r\n', 'utf16le'),
    'src/legacy.py': Buffer.from('place = "hôtel à côté"\n', 'latin1'),
  };
  const outside = scratchFolder();
  writeFiles(outside, { 'private.ts': 'export const outside = 1;\n' });
  const unwanted = {
    'src/link.ts': { link: join(outside, 'private.ts') },
    'src/blob.js': Buffer.from([1, 0, 0, 0, 255, 0, 2]),
  };
  repo.commit({ ...wanted, ...unwanted, 'vendor/lib.js': 'run();\n' });
  const { stdout } = await cli(['submit']);
  expect(pathsOf(providers.sent())).toEqual(Object.keys(wanted).sort());
  expect(providers.sent().map(({ user }) => user)).toEqual(
    expect.arrayContaining([expect.stringContaining('Straße'), expect.stringContaining('hôtel à côté')]),
  );
  for (const row of [/binary +src\/blob.js/, /symlink +src\/link.ts/, /vendored +vendor\/lib.js/])
    expect(stdout).toMatch(row);
});

test('the sandbox needs no key or network, and never counts as a review', async () => {
  const { repo, cli, server } = await createWorld();
  repo.commit(cleanFile('next'));
  const { stdout } = await cli(['run', '--provider', 'sandbox', '--jobs', 'review,docs'], NO_KEY);
  expect(stdout).toContain('Sample run');
  expect(stdout).toContain('offpeak collect --provider sandbox --apply');
  expect(server.calls).toEqual([]);
  expect((await cli(['plan', '--json'])).json().requests).toHaveLength(1);

  const cwd = join(repo.root, 'src');
  await cli(['collect', '--provider', 'sandbox', '--apply', '--patch', 'docs.patch', '--sarif', 'all.sarif'], { cwd });
  expect(repo.git(['status', '--porcelain'])).toBe('M src/next.ts\n?? src/all.sarif\n?? src/docs.patch');
  expect((await cli(['plan'])).stderr).toContain('changes that are not committed');
});

test('Ctrl-C stops a waiting run, and the next one picks its batch up', async () => {
  const { repo, cli, providers } = await createWorld();
  repo.commit(cleanFile('next'));
  const running = cli(['run', '--json']);
  await vi.waitFor(() => expect(running.output.stderr).toContain('Waiting for 1 request'), 30_000);
  running.child.kill('SIGINT');
  const stopped = await running;
  expect([stopped.code, stopped.json().status]).toEqual([130, 'pending']);
  expect((await cli(['status'], NO_KEY)).stdout).toContain(providers.batches[0].id);

  providers.endBatches();
  expect((await cli(['run', '--json'])).json()).toMatchObject({ status: 'done', finished: 1, requests: 0 });
});

test("a terminal's Ctrl-C, which goes to the whole process group, does not break a read from git", async () => {
  const { repo, cli } = await createWorld();
  repo.commit(cleanFile('next'));
  const bin = scratchFolder();
  const pressesCtrlC = `#!/bin/sh\n[ "$1" = cat-file ] && kill -INT -$PPID\nPATH='${process.env.PATH}' exec git "$@"\n`;
  writeFiles(bin, { git: { executable: pressesCtrlC } });
  const stopped = await cli(['run', '--json'], { env: { PATH: bin } });
  expect([stopped.code, stopped.json().error]).toEqual([130, undefined]);
});

test('cancel cancels what is in flight', async () => {
  const { repo, cli, server, providers } = await createWorld();
  repo.commit(cleanFile('next'));
  await cli(['submit']);
  expect(await cli(['cancel'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Cancelling 1 batch.') });
  expect(server.calls.map(({ line }) => line).join('\n')).toContain(`${providers.batches[0].id}/cancel`);
});

test('--repo also publishes', async () => {
  const { repo, cli, answering, buggyFile, github } = await createWorld();
  repo.commit(buggyFile('users'));
  const run = await answering(cli(['run', '--repo', 'acme/app'], { env: { GITHUB_TOKEN: GITHUB.token } }));
  expect(github.issues()).toHaveLength(1);
  expect(run.stdout).toContain(`${GITHUB.serverUrl}/acme/app/issues/${github.issues()[0].number}`);
});

test('a wrong config or key gets one line, before anything is spent', async () => {
  const { repo, cli, providers } = await createWorld();
  repo.commit(cleanFile('next'));
  const keyless = await cli(['submit', '--json'], NO_KEY);
  expect([keyless.code, keyless.json().status, keyless.json().error.code]).toEqual([2, 'failed', 'missing-key']);
  const rejected = await cli(['submit'], { env: { ANTHROPIC_API_KEY: 'wrong' } });
  expect(rejected).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Error: .* \(key-rejected\)\n$/) });

  repo.commit({ '.github/offpeak.yml': 'all: true\nmax-cots: 3\n' });
  const stderr = expect.stringMatching(/^Error: \.github\/offpeak\.yml:2: .*`max-cost`.*\n$/);
  expect(await cli(['submit'])).toMatchObject({ code: 2, stdout: '', stderr });
  expect(providers.batches).toEqual([]);
});

test('a module that logs and holds a timer open neither spoils --json nor keeps the program from ending', async () => {
  const { repo, cli, action } = await createWorld();
  repo.commit({
    '.github/offpeak.yml': 'jobs:\n  own: { table: rows.csv, module: ./job.mjs }\n',
    'rows.csv': 'text\none\n',
    'job.mjs': `setInterval(() => {}, 1000);
console.log('connected');
export default (row, { ask }) => ask('a', { prompt: row.text });`,
  });
  const [plan, step] = await Promise.all([cli(['plan', '--json']), action({ mode: 'submit', 'dry-run': true })]);
  expect([plan.code, step.code, plan.json().requests.length]).toEqual([0, 0, 1]);
  expect(plan.stderr).toContain('connected');
});

test('a module that waits for ever fails the run, and its answers are not bought again', async () => {
  const { repo, cli, action, providers } = await createWorld();
  const job = (rest: string) =>
    `export default async (row, { ask }) => { const answer = await ask('a', { prompt: row.text }); ${rest} };`;
  repo.commit({
    '.github/offpeak.yml': 'jobs:\n  own: { table: rows.csv, module: ./job.mjs }\n',
    'rows.csv': 'text\none\n',
    'job.mjs': job('await new Promise(() => {});'),
  });
  await Promise.all([cli(['submit']), action({ mode: 'submit' })]);
  providers.endBatches();
  const [stuck, step] = await Promise.all([cli(['collect', '--json']), action({ mode: 'collect' })]);
  expect(stuck.json().error.code).toBe('bad-module');
  expect([stuck.code, step.code, step.outputs.status]).toEqual([2, 1, 'failed']);

  repo.commit({ 'job.mjs': job('return answer;') });
  expect((await cli(['collect', '--json'])).json()).toMatchObject({ status: 'done', finished: 1 });
  expect(providers.batches).toHaveLength(2);
});
