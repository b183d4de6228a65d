// What the CLI tells somebody whose own job is large, finished or set up wrongly.
import { expect, test } from 'vitest';
import { render } from '../../src/cli/render.js';
import { outputTo } from '../../src/cli/terminal.js';
import { plan } from '../../src/commands/plan.js';
import { run } from '../../src/commands/run.js';
import { performLocally } from '../../src/library/perform.js';
import type { Plan, Report } from '../../src/publish/report.js';
import { createStage } from '../commands/stage.js';
import { createRepository, scratchFolder, writeFiles } from '../support/git.js';

const shown = (result: Plan | Report) => render(result, {}, outputTo({ on() {} } as never, {}));

async function staged(rows: number, config = {}, job = {}) {
  const stage = await createStage();
  stage.config = { ...config, jobs: { work: { table: 't.csv', prompt: 'Sort {id}', ...job } } };
  const ids = Array.from({ length: rows }, (_, id) => 1000 + id);
  writeFiles(stage.repository.root, { 't.csv': `id\n${ids.join('\n')}\n` });
  return stage;
}

test('a plan prices the rows that wait too, in a few lines', async () => {
  const stage = await staged(500);
  const [split, whole] = [await plan(stage.host()), await plan(stage.host({ 'max-cost': 100 }))];
  expect(whole.total).toEqual({ requests: 500, expected: whole.cost.expected, ceiling: whole.cost.ceiling, waves: 1 });
  expect(split.total).toMatchObject({ requests: 500, waves: Math.ceil(500 / split.requests.length) });
  expect(split.total.expected).toBeCloseTo(whole.cost.expected, 5);
  expect(shown(split)).toMatch(/All the work is 500 requests for about \$0\.\d+, in 5 or more waves.*max-tokens/s);
  expect(shown(split).split('\n').length).toBeLessThan(40);
  expect(shown(whole)).not.toContain('waves');
});

test('a job that runs out of budget says that it wrote nothing', async () => {
  const stage = await staged(2);
  const { ceiling } = (await plan(stage.host())).cost;
  const last = (await stage.night({ 'max-cost': ceiling / 2 + 1e-6 })).at(-1);
  expect(last).toMatchObject({ files: [], warnings: [expect.stringMatching(/not written its output.* 1 item to go/)] });
  expect((await stage.collect()).warnings).toEqual([]);
  expect((await stage.night()).at(-1)).toMatchObject({ files: ['out/work.csv'], warnings: [] });
});

test('a finished job says that nothing is new, and samples are always labelled', async () => {
  const stage = await staged(2, { provider: 'sandbox' });
  expect(shown(await run(stage.host()))).not.toContain('Nothing was new');
  expect(shown(await run(stage.host()))).toMatch(/Nothing was new.*\nSample run/);
  expect(shown(await plan(stage.host()))).not.toContain('--since');
  expect(shown(await plan(stage.host({ jobs: ['review'] })))).toContain('--since');
});

test.each([
  [{ status: 401, body: { error: { message: 'Wrong key' } } }, /^mine rejected the key: .*401: Wrong key\. Check/],
  [{ status: 404, body: '404 page not found' }, /^A call to mine failed: .*answered 404: page not found\. The work/],
])('a failure names the model as the config does, in whole sentences (%#)', async (reply, message) => {
  const stage = await staged(1, {}, { model: 'mine' });
  const mine = { 'base-url': `${stage.server.origin}/v1`, 'api-key-env': 'MINE', 'completion-window': '1h' };
  Object.assign(stage.config, { models: { mine: { ...mine, provider: 'openai', price: { input: 1, output: 1 } } } });
  stage.server.once(/^POST /, () => reply);
  const env = { ...stage.host().env, MINE: stage.providers.env(stage.server.origin, 'openai').OPENAI_API_KEY };
  expect((await stage.submit({}, { env })).error?.message).toMatch(message);
});

test('a variable that notify lacks is named once', async () => {
  const stage = await staged(1, { notify: { 'slack-url-env': 'SLACK_URL' } });
  expect(await stage.submit()).toMatchObject({
    error: { message: expect.stringContaining('SLACK_URL') },
    warnings: [],
  });
});

test('a config that is not looked for is pointed out', async () => {
  const [cwd, { root }] = [scratchFolder(), createRepository()];
  const said: unknown[] = [];
  const setup = { env: { PATH: process.env.PATH }, inputs: { provider: 'sandbox' as const } };
  expect((await performLocally('run', { ...setup, cwd })).error?.message).toMatch(/not in a git.*No config was found/);
  for (const folder of [cwd, root]) writeFiles(folder, { 'offpeak.yml': '' });
  expect((await performLocally('run', { ...setup, cwd })).error?.message).toContain('--config offpeak.yml');
  await performLocally('status', { ...setup, cwd: root, onProgress: (event) => said.push(event) });
  expect(said.slice(0, 1)).toEqual([{ type: 'warning', message: expect.stringContaining('--config offpeak.yml') }]);
});
