import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { type Inputs, readInputs } from '../../src/config/inputs.js';
import { loadSettings } from '../../src/config/load.js';
import { type FileContent, scratchFolder, writeFiles } from '../support/git.js';

function loadFrom(files: Record<string, FileContent>, inputs: Inputs = {}) {
  const root = scratchFolder();
  writeFiles(root, files);
  return loadSettings({ root, inputs });
}
const load = (text: string | Buffer, inputs?: Inputs) => loadFrom({ '.github/offpeak.yml': text }, inputs);

const FULL = `max-cost: 2.5
include: ["src/**"]
exclude: ["**/*.gen.ts"]
model: claude-opus-5-5
models:
  groq: { provider: openai, id: some-model, base-url: "https://groq.example/v1", api-key-env: GROQ_API_KEY, price: { input: 0.3, output: 0.4 } }
jobs:
  review: { verify: false, max-issues: 3, include: "**/*.ts", exclude: [legacy/**], instructions: Vérifiez la sécurité des données déjà créées. }
  security:
  tests: { command: "npx vitest run {file}" }
  licenses: { allow: [MIT, Apache-2.0] }
  triage:
    table: data/tickets.csv
    model: groq
    prompt: |
      Classify this ticket:
      {text}
    schema: { type: object, properties: { score: { type: integer, maximum: 5 } } }
notify:
  - { slack-url-env: SLACK_WEBHOOK_URL }
`;

describe('settings', () => {
  test.each([[{}], [{ '.github/offpeak.yml': '' }], [{ '.github/offpeak.yaml': '# nothing yet\n' }]])(
    'are the defaults with %j',
    async (files) => {
      const settings = await loadFrom(files);
      expect(settings).toMatchObject({
        chosen: ['review'],
        maxCost: 5,
        maxBatchSize: 1000,
        stateName: 'offpeak-state',
      });
      expect(settings.jobs.get('review')).toMatchObject({
        verify: true,
        issueSeverity: 'high',
        maxIssues: 10,
        maxTokens: 8000,
        effort: 'medium',
      });
      expect(settings.jobs.get('docs')?.maxTokens).toBe(16_000);
    },
  );

  test("a job's keys stand on the top level's", async () => {
    const { chosen, jobs, models, notify } = await load(FULL);
    expect(chosen).toEqual(['review', 'security', 'tests', 'licenses', 'triage']);
    expect(jobs.get('review')).toMatchObject({
      model: 'claude-opus-5-5',
      verify: false,
      include: [['src/**'], ['**/*.ts']],
      exclude: ['**/*.gen.ts', 'legacy/**'],
    });
    expect(jobs.get('triage')).toMatchObject({
      model: 'groq',
      include: [],
      schema: { properties: { score: { maximum: 5 } } },
    });
    expect(models.get('groq')).toMatchObject({ apiKeyEnv: 'GROQ_API_KEY', price: { input: 0.3, output: 0.4 } });
    expect(notify).toEqual([{ slackUrlEnv: 'SLACK_WEBHOOK_URL' }]);
  });

  test('inputs override the config', async () => {
    const settings = await load(`${FULL}all: true\n`, { maxCost: 0, model: 'gpt-6-luna', jobs: ['docs'], since: '7d' });
    expect(settings).toMatchObject({ maxCost: 0, chosen: ['docs'], since: '7d', all: false });
    expect(settings.jobs.get('triage')?.model).toBe('gpt-6-luna');
  });

  test.each(['1234e56', '1.10', '0012345'])('the ref %s is not read as a number', async (ref) => {
    expect((await load(`since: ${ref}\n`)).since).toBe(ref);
  });

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${FULL}`)],
    ['CRLF', Buffer.from(FULL.replaceAll('\n', '\r\n'))],
    ['UTF-16', Buffer.from(`\ufeff${FULL}`, 'utf16le')],
    ['Windows-1252', Buffer.from(FULL, 'latin1')],
  ])('are the same from a file with %s', async (_, bytes) => {
    expect(await load(bytes)).toEqual(await load(FULL));
  });
});

describe('a wrong config names the file, the line and the remedy', () => {
  const bomb = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`).join('\n');
  test.each([
    ['include: [src]\nmax-cots: 3', 2, 'nearest valid key is `max-cost`'],
    ['jobs:\n  review:\n    maxIssues: 3', 3, 'nearest valid key is `max-issues`'],
    ['jobs:\n  reveiw: {}', 2, 'Did you mean `review`?'],
    ['jobs:\n  review:\n    issue-severity: hihg', 3, 'Did you mean `high`?'],
    ['max-cost: 1,50', 1, 'written like 5 or 0.25'],
    ['max-cost: -1', 1, '0 or more'],
    ['max-cost: .inf', 1, 'must be a number'],
    ['max-cost: 1\nmax-cost: 2', 2, 'is set twice'],
    ['max-cost:\u00a01\nall: true', 1, 'no-break space'],
    ['max-cost:1\nall: true', 1, 'a colon and a space'],
    ['```yaml\nall: true\n```', 1, 'Markdown fence'],
    ['jobs:\n  review:\n    max-cost: 1', 3, 'Move it to the top level'],
    ['triage:\n  table: a.csv', 1, 'Move it under `jobs`'],
    ['security: {}', 1, 'Move it under `jobs`'],
    ['jobs:\n  sort:\n    table: a.csv\n    prompt: x\n    schema: a.json', 5, 'A path is not read'],
    ['mode: submit', 1, 'is an input or a flag'],
    ['jobs:\n  sort:\n    temperature: 0', 3, '`models.<name>.params`'],
    ['jobs:\n  docs:\n    table: a.csv\n    prompt: x', 2, '`jobs.docs` is a built-in job'],
    ['jobs:\n\treview: {}', 2, 'Use spaces'],
    ['exclude:\n  - *.gen.ts', 2, 'Put a glob in quotes'],
    ['jobs:\n  refactor: {}', 2, 'needs a `description`'],
    ['jobs:\n  sort:\n    table: a.csv', 2, 'asks nothing'],
    ['jobs:\n  sort:\n    table: a.csv\n    prompt: x\n    top: 3', 5, 'has no effect without `rank`'],
    ['jobs:\n  sort:\n    table: a.csv\n    prompt: {text}', 4, 'Put it in quotes'],
    ['jobs:\n  __proto__: { table: a.csv, prompt: x }', 2, 'cannot name a job'],
    ['notify:\n  - webhook-url-env: RESULTS_URL', 2, '`secret-env`'],
    ['- review', 1, 'must hold keys and values'],
    [`a: ${'['.repeat(5000)}${']'.repeat(5000)}`, 1, 'nested more than 40'],
    [`a0: &a0 [x]\n${bomb}`, 1, 'expand too far'],
  ])('case %#', async (text, line, remedy) => {
    const error = await load(text).catch((thrown) => thrown);
    expect(error.code).toBe('bad-config');
    expect(error.message).toContain(`.github/offpeak.yml:${line}: `);
    expect(error.message).toContain(remedy);
  });

  test.each([
    `model: sk-ant-${'hunter2'.repeat(5)}`,
    'models:\n  own: { api-key: hunter2 }',
    'models:\n  own: { api-key-env: hunter2 }',
    'models:\n  own: { base-url: "https://me:hunter2@host.example" }',
  ])('and never repeats a secret: %j', async (text) => {
    await expect(load(text)).rejects.toMatchObject({
      code: 'bad-config',
      message: expect.not.stringContaining('hunter2'),
    });
  });

  test('when the file is missing, doubled or too large', async () => {
    await expect(loadFrom({}, { config: 'none.yml' })).rejects.toThrow('none.yml: There is no such file');
    await expect(loadFrom({ '.github/offpeak.yml': '', '.github/offpeak.yaml': '' })).rejects.toThrow('Keep one');
    await expect(load('#'.repeat(300_000))).rejects.toThrow('larger than 256 KB');
  });
});

describe('inputs', () => {
  const read = (given: Record<string, unknown>) => readInputs(given, 'action', (name) => name);

  test('are read from text, and an empty one is not given', () => {
    const given = {
      all: 'TRUE',
      maxCost: ' 0.5 ',
      jobs: 'review, docs\ntests',
      include: '*.{js,ts}\r\nlib/**\n',
      since: '',
    };
    expect(read(given)).toEqual({
      all: true,
      maxCost: 0.5,
      jobs: ['review', 'docs', 'tests'],
      include: ['*.{js,ts}', 'lib/**'],
    });
  });

  test.each([
    [{ dryRun: 'ture' }, 'dry-run must be `true` or `false`'],
    [{ maxCost: '0x10' }, 'max-cost must be a number'],
    [{ since: '--output=x' }, 'since must be a ref'],
    [{ stateName: '../other' }, 'state-name must be at most 40'],
    [{ maxcost: 1 }, 'Did you mean `maxCost`?'],
  ])('%j is refused', (given, message) => {
    expect(() => read(given)).toThrow(message);
  });

  test('an unknown job is refused with the nearest', async () => {
    await expect(load('', { jobs: ['secruity'] })).rejects.toThrow('Did you mean `security`?');
  });
});

test('the JSON Schema for editors takes what the reader takes, and marks a mistyped key', () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(readFileSync('schemas/config.json', 'utf8')));
  const valid = [FULL, '', 'jobs: [review, docs]', 'notify: { slack-url-env: SLACK }'];
  const invalid = ['max-cots: 3', 'jobs: { review: { verfy: true } }', 'effort: huge'];
  expect([...valid, ...invalid].filter((text) => isValid(parse(text)))).toEqual(valid);
});
