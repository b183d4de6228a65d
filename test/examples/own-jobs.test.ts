// Runs examples/ and the examples in docs/own-jobs.md through the built CLI, with the sandbox.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { Webhook } from 'standardwebhooks';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { noticeSchema } from '../../src/publish/notify/notice.js';
import { scratchFolder, writeFiles } from '../support/git.js';
import { startServer } from '../support/http.js';
import { settingsFrom } from '../support/settings.js';
import { workflowErrors } from '../support/workflows.js';

const ROOT = resolve(import.meta.dirname, '../..');
const SAMPLE = expect.stringContaining('Sample');

/** A copy of an example, outside git, with the packages that a module imports. */
function copyOf(example: string) {
  const cwd = scratchFolder();
  cpSync(join(ROOT, 'examples', example), cwd, {
    recursive: true,
    filter: (path) => !/[/\\](out|\.offpeak)$/.test(path),
  });
  writeFiles(cwd, {
    'node_modules/offpeak': { link: ROOT },
    'node_modules/zod': { link: join(ROOT, 'node_modules/zod') },
  });
  const env: Record<string, string | undefined> = { PATH: process.env.PATH };
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  return {
    cwd,
    read,
    rows: (path: string): Record<string, string>[] => parse(read(path), { columns: true }),
    env,
    async offpeak(...words: string[]) {
      const command = [join(ROOT, 'dist/bin/offpeak.js'), ...words, '--config', 'offpeak.yml', '--provider', 'sandbox'];
      const options = { cwd, env };
      return JSON.parse((await promisify(execFile)(process.execPath, [...command, '--json'], options)).stdout);
    },
  };
}

describe('examples/', () => {
  test('tickets: a trial, the rest, and then nothing to pay for', async () => {
    const { offpeak, rows } = copyOf('tickets');
    expect(await offpeak('run', '--limit', '2')).toMatchObject({
      status: 'done',
      requests: 2,
      files: ['out/tickets.csv'],
    });
    expect(await offpeak('run')).toMatchObject({ requests: 5, failed: [] });
    expect(await offpeak('run')).toMatchObject({ requests: 0, files: ['out/tickets.csv'] });
    const answer = { category: expect.stringMatching(/^[a-z]+$/), urgent: expect.stringMatching(/^(true|false)$/) };
    expect(rows('out/tickets.csv')).toEqual(rows('tickets.csv').map((row) => ({ ...row, ...answer, error: '' })));
  });

  test('tickets: the same from a spreadsheet in a legacy code page', async () => {
    const { cwd, offpeak, read } = copyOf('tickets');
    writeFiles(cwd, { 'tickets.csv': Buffer.from('Ticket_ID;Text\r\n01;Größe\r\n', 'latin1') });
    await offpeak('run');
    expect(read('out/tickets.csv')).toMatch(/^\ufeffTicket_ID;Text;category;urgent;error\r\n01;Größe;\w+;\w+;\r\n$/);
  });

  test('themes: a line for each product, and the top three', async () => {
    const { offpeak, read, rows } = copyOf('themes');
    expect(await offpeak('run')).toMatchObject({ status: 'done', requests: 6, failed: [] });
    expect(read('out/themes.md').match(/^\| \w+(?= \| Sample)/gm)).toEqual(['| kettle', '| toaster', '| blender']);
    expect(rows('out/urgent.csv').map(({ rank }) => rank)).toEqual(['1', '2', '3']);
  });

  test('agent: both tools are called, and each question gets a reply', async () => {
    const { offpeak, read, rows } = copyOf('agent');
    expect(await offpeak('run')).toMatchObject({
      requests: 6,
      files: ['out/replies.csv', 'out/replies.transcripts.txt'],
    });
    expect(rows('out/replies.csv')).toMatchObject(['1', '2', '3'].map((id) => ({ id, reply: SAMPLE, error: '' })));
    expect(read('out/replies.transcripts.txt').match(/^Result of (find_order|read_policy):/gm)).toHaveLength(6);
  });

  test("the workflow is one that GitHub takes, and gives only the Action's inputs", async () => {
    expect(await workflowErrors(readFileSync(join(ROOT, 'examples/upload-files.yml'), 'utf8'))).toEqual([]);
  });
});

describe('docs/own-jobs.md', () => {
  const page = readFileSync(join(ROOT, 'docs/own-jobs.md'), 'utf8');
  const blocks = (language: string) =>
    Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')), ([, code]) => code);
  const configs = blocks('yaml').map((code) => parseYaml(code));

  test('each config is valid', () => {
    expect(configs.map((config) => settingsFrom(config).chosen.length)).toEqual([1, 1, 1, 1, 1, 2, 1, 1, 1]);
  });

  test('each job runs', async () => {
    const { cwd, offpeak } = copyOf('tickets');
    const jobs = configs.flatMap((config) => Object.values(config.jobs ?? {}));
    const config = {
      models: Object.assign({}, ...configs.map(({ models }) => models)),
      jobs: Object.fromEntries(jobs.map((job, at) => [`job${at}`, job])),
    };
    const body = { model: 'gpt-6-luna', messages: [{ role: 'user', content: 'Hello' }] };
    writeFiles(cwd, {
      ...Object.fromEntries(blocks('js').map((code) => [/^\/\/ (\S+)/.exec(code)?.[1], code])),
      'offpeak.yml': JSON.stringify(config),
      'export.csv': 'Export\n\nid;text\n1;Slow\n',
      'docs/guide.md': 'Press the button.',
      'prompts/summary.txt': 'Summarise {path}: {content}',
      'ready.jsonl': JSON.stringify({ custom_id: 'a', url: '/v1/chat/completions', body }),
    });
    const report = await offpeak('run');
    expect(report).toMatchObject({ status: 'done', failed: [] });
    expect(report.files).toHaveLength(jobs.length + 1);
  });

  test('a notice that was not taken is sent by the next collect, under the same id', async () => {
    const { cwd, env, offpeak, read } = copyOf('tickets');
    const server = await startServer([() => ({})]);
    onTestFinished(server.close);
    server.once(/results/, () => ({ status: 503 }));
    const secret = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
    env.SLACK_WEBHOOK_URL = `${server.origin}/slack`;
    env.RESULTS_URL = `${server.origin}/results`;
    env.RESULTS_SECRET = secret;
    writeFiles(cwd, { 'offpeak.yml': read('offpeak.yml') + blocks('yaml').find((code) => code.startsWith('notify')) });

    expect((await offpeak('run')).warnings).toEqual([expect.stringContaining('HTTP 503')]);
    expect((await offpeak('collect')).warnings).toEqual([]);
    expect(server.calls.map(({ line }) => line)).toEqual(['POST /slack', 'POST /results', 'POST /results']);
    const [slack, refused, taken] = server.calls;
    expect(slack.json().text).toContain('Wrote out/tickets.csv');
    expect(taken.headers['webhook-id']).toBe(refused.headers['webhook-id']);
    expect(new Webhook(secret).verify(taken.body, taken.headers as Record<string, string>)).toMatchObject({
      type: 'run.finished',
      data: { counts: { finished: 7 }, files: ['out/tickets.csv'] },
    });
  });

  test("the webhook's body is as shown", () => {
    const [shown] = blocks('json').map((code) => JSON.parse(code));
    expect(noticeSchema.parse(shown)).toEqual(shown);
  });
});
