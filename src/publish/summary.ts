import { count, dollars } from '../basics/plain-text.js';
import { homeOf, type RepositoryAddress } from './links.js';
import { blocks, folded, inlineCode, inlineText, table } from './markdown.js';
import { outlook } from './outlook.js';
import type { Plan, Report } from './report.js';
import {
  alert,
  deferredSection,
  failedSection,
  figure,
  findingsTable,
  foldedItems,
  itemTable,
  messages,
  reasonsSection,
  severityCounts,
  withheldLine,
} from './sections.js';

/** Characters in one table. GitHub drops a summary over 1 MiB; all tables together stay under it at 3 bytes each. */
const TABLE = 15_000;
const MAIN_TABLE = 60_000;
const MOST_WARNINGS = 10;

const SAMPLE =
  '**Sample data.** The provider is the sandbox: its answers are placeholders, and no model has read anything.';

/** The job summary of a run, in Markdown. */
export function renderSummary(result: Report | Plan, links?: RepositoryAddress): string {
  const parts = 'mode' in result ? reportParts(result, links && homeOf(links)) : planParts(result);
  return `${blocks(...parts)}\n`;
}

function planParts(plan: Plan): string[] {
  const { requests, cost } = plan;
  const tokens = requests.reduce((sum, { inputTokens }) => sum + inputTokens, 0);
  const figures = {
    Requests: figure(requests.length),
    'Input tokens': figure(tokens),
    'Expected cost': dollars(cost.expected),
    'At most': dollars(cost.ceiling),
    Budget: dollars(plan.maxCost),
    'Saved by batching': dollars(Math.max(0, cost.interactive - cost.expected)),
  };
  const columns = {
    Model: ({ model }: Plan['requests'][number]) => inlineText(model, 80),
    'Input tokens': ({ inputTokens }: Plan['requests'][number]) => figure(inputTokens),
  };
  return [
    `## Offpeak would send ${requests.length > 0 ? count(requests.length, 'request') : 'nothing'}`,
    'This is a dry run: nothing was sent, saved or posted. Tokens and the expected cost are estimates.',
    ...alerts(plan),
    requests.length > 0 ? blocks(figuresTable(figures), itemTable(requests, columns, MAIN_TABLE)) : '',
    outlook(plan).join(' '),
    failedSection(plan.failed, TABLE),
    deferredSection(plan.deferred, TABLE),
    reasonsSection('Skipped', plan.skipped, TABLE),
    filesSection(plan.files),
  ];
}

function reportParts(report: Report, home: string | undefined): string[] {
  const { error } = report;
  const figures = {
    'Requests sent': figure(report.requests),
    Finished: figure(report.finished),
    Failed: figure(report.failed.length),
    'Open findings': figure(report.findings.length + report.withheld),
    Cost: dollars(report.cost),
    'Saved by batching': dollars(report.saving),
  };
  return [
    `## Offpeak ${headline(report)}`,
    alert('CAUTION', error ? [`${inlineText(error.message, 2000)} (${inlineCode(error.code)})`] : []),
    ...alerts(report),
    Object.values(figures).some((value) => /[1-9]/.test(value)) ? figuresTable(figures) : '',
    createdLine([...report.issues, ...report.pullRequests]),
    wouldPublishSection(report.wouldPublish),
    findingsSection(report, home),
    failedSection(report.failed, TABLE),
    inFlightSection(report),
    foldedItems('Proposed changes', report.proposals, TABLE, { Checked: ({ proof }) => inlineText(proof) }),
    foldedItems('Suspected bugs', report.suspicions, TABLE, { Suspicion: ({ text }) => inlineText(text, 600) }),
    foldedItems('Sent', report.sent, MAIN_TABLE),
    foldedItems('Judged sound', report.sound, TABLE),
    deferredSection(report.deferred, TABLE),
    reasonsSection("Dropped by a job's checks", report.dropped, TABLE),
    reasonsSection('Skipped', report.skipped, TABLE),
    filesSection(report.files),
  ];
}

function headline({ mode, status, requests, finished, inFlight }: Report): string {
  const waiting = inFlight.length > 0 ? count(inFlight.length, 'batch', 'batches') : 'a retry';
  return {
    submitted: `sent ${count(requests, 'request')}`,
    pending: `is waiting for ${waiting}`,
    done: finished > 0 ? `finished ${count(finished, 'item')}` : 'has finished',
    idle: `had nothing to ${mode === 'submit' ? 'send' : 'collect'}`,
    planned: 'made a dry run: nothing was sent, saved or posted',
    failed: `${mode} failed`,
  }[status];
}

function alerts({ sample, warnings }: Report | Plan): string[] {
  return [alert('NOTE', sample ? [SAMPLE] : []), alert('WARNING', messages(warnings, MOST_WARNINGS))];
}

function figuresTable(figures: Record<string, string>): string {
  return table(Object.keys(figures), [Object.values(figures)]);
}

function createdLine(urls: string[]): string {
  const links = urls.flatMap((url) => {
    const number = /^https?:\/\/[\w.:/-]{1,200}\/(\d{1,10})$/.exec(url)?.[1];
    return number ? [`[#${number}](${url})`] : [];
  });
  return links.length > 0 ? `Opened ${links.slice(0, 100).join(', ')}${links.length > 100 ? ' and more' : ''}.` : '';
}

function wouldPublishSection(lines: string[]): string {
  const rows = lines.map((line) => [inlineText(line)]);
  return rows.length > 0 ? table(['Would be published'], rows, TABLE) : '';
}

function findingsSection({ findings, withheld, sample }: Report, home: string | undefined): string {
  if (findings.length + withheld === 0) return '';
  return blocks(
    sample ? '### Sample findings' : '### Open findings',
    severityCounts(findings),
    withheldLine(withheld, home),
    findingsTable(findings, home, MAIN_TABLE),
  );
}

function inFlightSection({ inFlight }: Report): string {
  const rows = inFlight.map(({ id, model, requests, createdAt, reserved }) => [
    id === undefined ? 'not yet confirmed' : inlineCode(id),
    inlineText(model, 80),
    figure(requests),
    inlineText(createdAt.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC')),
    dollars(reserved),
  ]);
  const header = ['Batch', 'Model', 'Requests', 'Sent', 'Reserved'];
  return rows.length > 0 ? blocks('### In flight', table(header, rows, TABLE)) : '';
}

function filesSection(files: string[]): string {
  const rows = files.map((file) => [inlineCode(file)]);
  return rows.length > 0 ? folded(`Files written (${figure(rows.length)})`, table(['File'], rows, TABLE)) : '';
}
