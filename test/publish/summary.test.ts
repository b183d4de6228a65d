import { expect, test } from 'vitest';
import { emptyReport, type Plan, type Report } from '../../src/publish/report.js';
import { renderSummary } from '../../src/publish/summary.js';
import { GITHUB } from '../support/github.js';
import { finding } from './samples.js';

const ITEM = { job: 'review', path: 'src/users.ts' };
const PLAN: Plan = {
  status: 'planned',
  requests: [{ ...ITEM, customId: 'id', model: 'some-model', inputTokens: 1830 }],
  skipped: [{ job: 'review', path: 'logo.png', reason: 'binary' }],
  deferred: [{ job: 'review', path: 'src/big.ts' }],
  cost: { expected: 0.2, ceiling: 0.9, interactive: 0.5 },
  total: { requests: 40, expected: 2, ceiling: 9, waves: 2 },
  jobs: ['review'],
  failed: [],
  maxCost: 5,
  files: [],
  warnings: [],
  sample: false,
};
const summaryOf = (fields: Partial<Report>) => renderSummary({ ...emptyReport('collect'), ...fields }, GITHUB);

test('a plan shows files, tokens, cost, saving and what is left out', () => {
  const summary = renderSummary(PLAN);
  for (const part of [
    'would send 1 request\n',
    '| 1 | 1,830 | $0.20 | $0.90 | $5.00 | $0.30 |',
    'src/users.ts',
    'binary',
    'src/big.ts',
  ]) {
    expect(summary).toContain(part);
  }
  expect(summary).not.toMatch(/sample/i);
});

test('a report shows findings, failures, cost and saving, with links', () => {
  const summary = summaryOf({
    status: 'done',
    finished: 1200,
    cost: 0.018,
    saving: 0.5,
    findings: [finding('users', { issue: 4 }), finding('guide', { path: 'docs/a (1).md' })],
    withheld: 1,
    failed: [{ ...ITEM, reason: 'refused', message: '' }],
    issues: ['http://github.localhost/acme/app/issues/4'],
  });
  expect(summary).toMatch(/^## Offpeak finished 1,200 items/);
  expect(summary).toContain('| 0 | 1,200 | 1 | 3 | $0.0180 | $0.50 |');
  expect(summary).toContain('Opened [#4](http://github.localhost/acme/app/issues/4).');
  expect(summary).toContain('/docs/a%20%281%29.md?plain=1#L2)');
  expect(summary).toContain('1 security finding is shown only in');
  expect(summary).toContain('| `src/users.ts` | review | refused |');
});

test('an idle run is one line', () => {
  expect(summaryOf({})).toBe('## Offpeak had nothing to collect\n');
});

test('a failure comes first, with its code', () => {
  const summary = summaryOf({ status: 'failed', error: { code: 'missing-key', message: 'Set `anthropic-api-key`.' } });
  expect(summary).toMatch(/^## Offpeak collect failed\n\n> \[!CAUTION\]\n> Set `anthropic-api-key`. \(`missing-key`\)/);
});

test("the sandbox's answers are labelled as samples", () => {
  expect(summaryOf({ sample: true, findings: [finding('users')] })).toMatch(/Sample data.+### Sample findings/s);
  expect(renderSummary({ ...PLAN, sample: true })).toContain('Sample data');
});

test("the largest report stays under GitHub's limit of 1 MiB", () => {
  const long = '語'.repeat(3000);
  const item = {
    job: long,
    path: long,
    reason: long,
    message: long,
    proof: long,
    text: long,
    model: long,
    createdAt: long,
  };
  const all = { ...finding('users'), ...item, title: long, id: long, requests: 1, reserved: 1 };
  const report = { ...emptyReport('collect'), error: { code: 'internal', message: long } };
  for (const [key, value] of Object.entries(report)) {
    const isText = ['batchIds', 'issues', 'pullRequests', 'wouldPublish', 'files', 'warnings'].includes(key);
    if (Array.isArray(value)) report[key] = Array(5000).fill(isText ? long : all);
  }
  const size = Buffer.byteLength(renderSummary(report as Report));
  expect(size).toBeGreaterThan(500_000);
  expect(size).toBeLessThan(2 ** 20);
});
