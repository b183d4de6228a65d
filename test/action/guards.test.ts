import { expect, test } from 'vitest';
import { OUTPUTS } from '../../src/action/outputs.js';
import { GITHUB, githubWrites } from '../support/github.js';
import { cleanFile, createWorld } from '../support/world.js';

test.each([
  ['no mode', {}, {}, 'bad-option', '`mode`'],
  ['a wrong input', { mode: 'submit', 'max-cost': 'five' }, {}, 'bad-option', '`max-cost`'],
  ['no key', { mode: 'submit', 'anthropic-api-key': '' }, {}, 'missing-key', 'anthropic-api-key'],
  ['a wrong token', { mode: 'collect', 'github-token': 'wrong' }, {}, 'github-failed', 'github-token'],
  ['an untrusted event', { mode: 'submit' }, { GITHUB_EVENT_NAME: 'pull_request' }, 'untrusted-event', 'dry-run'],
  ['a tag named like the branch', { mode: 'submit' }, { GITHUB_REF: 'refs/tags/main' }, 'untrusted-event', 'tag'],
])('%s fails the step with every output, a report and a summary', async (_, inputs, env, code, words) => {
  const { repo, action, providers } = await createWorld();
  repo.commit(cleanFile('next'));
  const step = await action(inputs, { env });
  expect([step.code, step.outputs.status, step.report().error.code]).toEqual([1, 'failed', code]);
  expect(Object.keys(step.outputs)).toEqual(Object.keys(OUTPUTS));
  expect(step.log.match(/^::error::.*/gm)).toEqual([expect.stringContaining(words)]);
  expect(step.summary).toContain(code);
  expect(providers.batches).toEqual([]);
});

test('a dry run needs no key, works on any event, and changes nothing', async () => {
  const { repo, action, artifacts, server } = await createWorld();
  repo.commit(cleanFile('next'));
  const run = artifacts.startRun({ event: 'pull_request' });
  const step = await action({ mode: 'submit', 'dry-run': true, 'anthropic-api-key': '' }, { run });
  expect(step).toMatchObject({ code: 0, outputs: { status: 'planned', requests: '0' } });
  expect(step.summary).toContain('src/next.ts');
  expect(server.calls.filter(({ line }) => !line.startsWith('GET /repos/'))).toEqual([]);
});

test("another branch reports without publishing, and the model's words are no commands", async () => {
  const { repo, action, answering, buggyFile, artifacts, server } = await createWorld();
  const words = 'x\n::set-output name=status::hijacked ##[error]y';
  repo.git(['checkout', '-q', '-b', 'feature/next']);
  repo.commit({ ...buggyFile('users', { title: words }), [`src/${words}.ts`]: 'export const next = 1;\n' });
  const run = artifacts.startRun({ event: 'push', branch: 'feature/next' });
  const submit = await action({ mode: 'submit' }, { run });
  const collect = await answering(action({ mode: 'collect', 'wait-minutes': 2 }, { run }));
  expect(collect.outputs).toMatchObject({ status: 'done', findings: '1', issues: '[]' });
  expect(githubWrites(server.calls)).toEqual([]);

  const failed = await action({ mode: 'submit', since: words }, { run });
  expect(failed.log).toContain('hijacked');
  expect([submit.log, collect.log, failed.log].join('')).not.toMatch(/^\s*::set-output|##\[/m);
});

test('a public repository needs a state-key, and keeps security findings out of all that is public', async () => {
  const { repo, action, answering, buggyFile, github, artifacts } = await createWorld();
  github.settings.isPrivate = false;
  repo.commit(buggyFile('users', { category: 'security' }));
  expect((await action({ mode: 'submit' })).report().error.code).toBe('state-key-needed');

  const inputs = { 'state-key': 'a long and random phrase for this test' };
  await action({ mode: 'submit', ...inputs });
  const collect = await answering(action({ mode: 'collect', 'wait-minutes': 2, ...inputs }));
  expect(collect.outputs.findings).toBe('1');
  expect(JSON.stringify(github.sarifs)).toContain('Reads past');
  const open = [collect.log, collect.summary, JSON.stringify(collect.report()), github.text()];
  expect([...open, ...artifacts.live().map(({ bytes }) => bytes)].join()).not.toContain('Reads past');
});

test('a public repository does not name the file whose second round failed', async () => {
  const { repo, action, answering, buggyFile, github, model } = await createWorld();
  github.settings.isPrivate = false;
  model.script = ({ step }) => (step === 'verify' ? { fail: 'refusal' } : undefined);
  repo.commit(buggyFile('login', { category: 'security' }));
  const inputs = { 'state-key': 'a long and random phrase for this test' };
  await action({ mode: 'submit', ...inputs });
  const { log, summary, report } = await answering(action({ mode: 'collect', 'wait-minutes': 2, ...inputs }));
  expect(report().failed).toMatchObject([{ path: '(name withheld)' }]);
  expect([log, summary, JSON.stringify(report()), github.text()].join()).not.toContain('login');
});

test('secrets are masked, those that the config names too', async () => {
  const { repo, action, key } = await createWorld();
  repo.commit({ '.github/offpeak.yml': 'models:\n  own: { api-key-env: OWN_KEY }\n' });
  const { log } = await action(
    { mode: 'collect', 'dry-run': true, 'state-key': 'new-phrase\nold-phrase' },
    { env: { OWN_KEY: 'own-key' } },
  );
  const masked = log.match(/(?<=^::add-mask::).*/gm);
  expect(masked).toEqual(expect.arrayContaining([key, GITHUB.token, 'new-phrase', 'old-phrase', 'own-key']));
});
