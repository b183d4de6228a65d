import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openSources } from '../../src/source/open.js';
import { createRepository, scratchFolder, writeFiles } from '../support/git.js';
import { type Call, startServer } from '../support/http.js';

const TOKEN = 'a-token-for-this-test';
const basic = (token: string) => `Basic ${Buffer.from(`x-access-token:${token}`).toString('base64')}`;

/** A private repository served by `git http-backend`, and a checkout of it with no credentials. */
async function hosted(clone = ['--depth=1']) {
  const repo = createRepository();
  const old = repo.commit({ 'a.ts': 'old\n' }, { hoursAgo: 72 });
  repo.commit({ 'a.ts': 'new\n' });
  const server = await startServer([
    (call) => (call.headers.authorization === basic(TOKEN) ? backend(repo.root, call) : { status: 401 }),
  ]);
  onTestFinished(server.close);
  const cwd = scratchFolder();
  repo.git(['clone', '-q', ...clone, `file://${repo.root}`, cwd]);
  const git = (...args) => repo.git(['-C', cwd, ...args]);
  git('remote', 'set-url', 'origin', `${server.origin}/.git`);
  async function open(remote = {}, env = {}) {
    const { repository } = await openSources({
      cwd,
      env: { PATH: process.env.PATH, HOME: scratchFolder(), ...env },
      remote: remote === null ? undefined : { token: TOKEN, serverUrl: server.origin, branch: 'main', ...remote },
    });
    onTestFinished(repository.close);
    return repository;
  }
  return { repo, old, server, cwd, git, open };
}

function backend(root: string, { method, url, headers, body }: Call) {
  const { stdout: output } = spawnSync('git', ['http-backend'], {
    input: body,
    env: {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: root,
      GIT_HTTP_EXPORT_ALL: '1',
      REQUEST_METHOD: method,
      PATH_INFO: url.pathname,
      QUERY_STRING: url.search.slice(1),
      CONTENT_TYPE: headers['content-type'],
      HTTP_CONTENT_ENCODING: headers['content-encoding'],
      GIT_PROTOCOL: String(headers['git-protocol']),
    },
  });
  const end = output.indexOf('\r\n\r\n');
  const lines = output.toString('latin1', 0, end).split('\r\n');
  return { headers: Object.fromEntries(lines.map((line) => line.split(': '))), body: output.subarray(end + 4) };
}

test('a shallow checkout fetches with the token, and leaves no trace of it or on the refs', async () => {
  const { repo, old, cwd, git, open } = await hosted();
  const tip = repo.commit({ 'b.ts': 'b\n' });
  writeFiles(cwd, { 'a.ts': 'edited\n' });
  const refs = git('for-each-ref');
  const repository = await open();
  const [isThere, newest] = await Promise.all([repository.ensure(old), repository.tip()]);
  expect([isThere, newest, String(await repository.show(old, 'a.ts'))]).toEqual([true, tip, 'old\n']);
  expect([git('for-each-ref'), git('status', '--porcelain'), existsSync(join(cwd, '.git/FETCH_HEAD'))]).toEqual([
    refs,
    'M a.ts',
    false,
  ]);
  expect(spawnSync('grep', ['-rF', '-e', TOKEN, '-e', basic(TOKEN), cwd]).status).toBe(1);
});

test('the token is in no command line', async () => {
  const { old, open } = await hosted();
  const bin = scratchFolder();
  const real = execFileSync('sh', ['-c', 'command -v git']).toString().trim();
  writeFiles(bin, { git: { executable: `#!/bin/sh\necho "$@" >> ${bin}/log\nexec ${real} "$@"\n` } });
  await (await open({}, { PATH: `${bin}:${process.env.PATH}` })).ensure(old);
  const log = readFileSync(join(bin, 'log'), 'utf8');
  expect([log.includes('fetch'), log.includes(TOKEN), log.includes(basic(TOKEN))]).toEqual([true, false, false]);
});

test('credentials that the checkout kept are replaced, not doubled', async () => {
  const { old, server, git, open } = await hosted();
  // Of two such headers Node's server keeps the first, so a doubled one would be refused.
  git('config', `http.${server.origin}/.extraheader`, `AUTHORIZATION: ${basic('kept')}`);
  expect(await (await open()).ensure(old)).toBe(true);
});

test('the token goes to no other server, not even by a redirect', async () => {
  const { old, server, open } = await hosted();
  const other = await startServer([]);
  onTestFinished(other.close);
  await expect((await open({ serverUrl: other.origin })).ensure(old)).rejects.toMatchObject({ code: 'git-failed' });
  expect(server.calls.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  server.once(/refs/, (_, { url }) => ({
    status: 302,
    headers: { location: other.origin + url.pathname + url.search },
  }));
  await expect((await open()).ensure(old)).rejects.toMatchObject({ code: 'git-failed' });
  expect(other.calls).toEqual([]);
});

test('gone for good is told from a refusal and from a passing fault', async () => {
  const { old, server, open } = await hosted();
  expect(await (await open()).ensure('1'.repeat(40))).toBe(false);
  await expect((await open({ token: 'wrong' })).ensure(old)).rejects.toThrow('contents: read');
  server.once(/refs/, () => ({ status: 502 }));
  expect(await (await open()).ensure(old)).toBe(true);
});

test('a full clone stays full', async () => {
  const { repo, git, open } = await hosted([]);
  const tip = repo.commit({ 'b.ts': 'b\n' });
  const repository = await open();
  expect(await repository.tip()).toBe(tip);
  await repository.history.churn(tip);
  expect(git('rev-parse', '--is-shallow-repository')).toBe('false');
});

test('a checkout without blobs gets them from the remote, and says so when it has none', async () => {
  const { server, open } = await hosted(['--depth=1', '--filter=blob:none', '--no-checkout']);
  await expect((await open(null)).show('HEAD', 'a.ts')).rejects.toThrow('partial clone');
  expect(server.calls).toEqual([]);
  expect(String(await (await open()).show('HEAD', 'a.ts'))).toBe('new\n');
});
