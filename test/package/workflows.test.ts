import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { actionErrors, workflowErrors } from '../support/workflows.js';

const read = (path: string) => readFileSync(path, 'utf8');
const inFolder = (folder: string) => readdirSync(folder).map((name) => `${folder}/${name}`);

test("action.yml passes GitHub's parser", () => {
  expect(actionErrors(read('action.yml'))).toEqual([]);
});

test.each([...inFolder('workflows'), ...inFolder('.github/workflows')])("%s passes GitHub's parser", async (path) => {
  expect(await workflowErrors(read(path))).toEqual([]);
});

test.each([
  ['queue: max', 'queue: all'],
  ['17 21 * * *"', '17 25 * * *"'],
  ['state-key:', 'statekey:'],
])('the check notices %j turned into %j', async (right, wrong) => {
  expect(await workflowErrors(read('workflows/nightly.yml').replace(right, wrong))).toHaveLength(1);
});

describe.each(inFolder('workflows'))('%s', (path) => {
  const { on, concurrency, jobs } = parse(read(path));
  const [submit, collect] = on.schedule.map(({ cron }) => cron);

  test('submits on its first schedule alone, off the hour, with no runner left waiting', () => {
    const inputs = jobs.offpeak.steps.at(-1).with;
    expect(inputs.mode).toContain(`github.event.schedule == '${submit}' && 'submit' || 'collect'`);
    expect([submit, collect].filter((cron) => cron.startsWith('0 '))).toEqual([]);
    expect(inputs['wait-minutes']).toBeUndefined();
  });

  test('queues its runs, and leaves no credentials in the checkout', () => {
    expect(concurrency).toEqual({ group: 'offpeak', queue: 'max' });
    expect(jobs.offpeak.steps[0].with).toEqual({ 'persist-credentials': false });
  });
});

test('the two workflows differ only in what pull requests need', () => {
  const [plain, writing] = ['nightly', 'nightly-pull-requests'].map((name) => parse(read(`workflows/${name}.yml`)));
  expect(plain.permissions).toEqual({ actions: 'read', contents: 'read', issues: 'write', 'security-events': 'write' });
  expect(writing.permissions).toEqual({ ...plain.permissions, contents: 'write', 'pull-requests': 'write' });
  expect(writing.on).toEqual(plain.on);
  expect(writing.jobs.offpeak.steps.filter(({ run }) => !run)).toEqual(plain.jobs.offpeak.steps);
});
