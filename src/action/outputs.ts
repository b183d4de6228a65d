// action.yml and docs/reference.md come from this.
import { emptyReport, type Plan, type Report } from '../publish/report.js';

export const OUTPUTS = {
  status:
    'submit: `submitted` or `idle`. collect: `pending` while anything is in flight or waiting for a retry, else `done` if this run finished work, else `idle`. A dry run: `planned`. A failed step: `failed`.',
  'batch-ids': 'JSON array of the batches that this run created.',
  requests: 'Requests that this run sent.',
  cost: 'US dollars billed for the answers that this run read, with six decimals.',
  findings: 'Open findings.',
  failed: 'Items that this run gave up on: refused, cut off, or failed for good.',
  issues: 'JSON array of the URLs of the issues that this run created.',
  'pull-requests': 'JSON array of the URLs of the pull requests that this run created.',
  report: "Path of the run's report, as JSON.",
  files: 'The `output` files that this run wrote, one a line, for a later step to upload or commit.',
};

export function outputsOf(result: Plan | Report, reportPath: string): Record<keyof typeof OUTPUTS, string> {
  const report = 'mode' in result ? result : emptyReport('submit');
  return {
    status: result.status,
    'batch-ids': JSON.stringify(report.batchIds),
    requests: String(report.requests),
    cost: report.cost.toFixed(6),
    findings: String(report.findings.length + report.withheld),
    failed: String(report.failed.length),
    issues: JSON.stringify(report.issues),
    'pull-requests': JSON.stringify(report.pullRequests),
    report: reportPath,
    files: report.files.join('\n'),
  };
}
