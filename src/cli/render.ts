import { clip, count, dollars, oneLine } from '../basics/plain-text.js';
import type { Inputs } from '../config/inputs.js';
import type { ItemName, Plan, Report, ReportedFinding, ReportedItem } from '../publish/report.js';
import { headline } from './headline.js';
import { nextStep } from './next-step.js';
import { table } from './table.js';
import type { Output } from './terminal.js';

const SAMPLE = "Sample run: the sandbox's answers are placeholders. No model was asked, and nothing was billed.";
const SKIPPED_NAMES = 3;
const FULL_FINDINGS = 20;
const BRIEF_FINDINGS = 200;
const DEFERRED_NAMES = 3;
const QUOTED_LINES = 6;

const ITEM = { Job: (item: ItemName): string => item.job, Input: (item: ItemName): string => item.path };

/** A result for people. The headline comes last, where it is seen however long the rest is. */
export function render(result: Plan | Report, inputs: Inputs, out: Output): string {
  const { bold, yellow, dim } = out.colours;
  const sections = [
    ...('mode' in result ? reportSections(result, out) : [requestsTable(result, out), failedTable(result, out)]),
    skippedTable(result.skipped, out),
    table(out, 'Waiting for budget', result.deferred, ITEM, DEFERRED_NAMES),
    table(out, 'Written', result.files, { File: String }),
  ];
  const [summary, next] = [headline(result), nextStep(result, inputs)];
  const ending = [summary && bold(summary), result.sample && yellow(SAMPLE), next && dim(next)];
  const text = [...sections, ending.filter(Boolean).join('\n')].filter(Boolean).join('\n\n');
  return text && `${text}\n`;
}

function requestsTable({ requests }: Plan, out: Output): string {
  return table(out, 'Requests', requests, {
    ...ITEM,
    Tokens: ({ inputTokens }) => inputTokens,
    Model: ({ model }) => model,
    Id: ({ customId }) => customId,
  });
}

function failedTable({ failed }: Plan | Report, out: Output): string {
  return table(out, 'Failed', failed, { ...ITEM, Reason: ({ reason }) => reason, Detail: ({ message }) => message });
}

function reportSections(report: Report, out: Output): string[] {
  const showsFindings = report.mode === 'collect' || report.mode === 'run';
  return [
    ...(showsFindings ? findingSections(report, out) : []),
    table(out, 'Proposed changes', report.proposals, { ...ITEM, Proof: ({ proof }) => proof }),
    table(out, 'Suspected bugs', report.suspicions, { ...ITEM, Suspicion: ({ text }) => text }),
    table(out, 'Judged sound', report.sound, ITEM),
    failedTable(report, out),
    table(out, 'Dropped by checks', report.dropped, { ...ITEM, Reason: ({ reason }) => reason }),
    table(out, 'In flight', report.inFlight, {
      Batch: ({ id }) => id ?? 'unconfirmed',
      Model: ({ model }) => model,
      Requests: ({ requests }) => requests,
      Reserved: ({ reserved }) => dollars(reserved),
      Sent: ({ createdAt }) => `${createdAt.slice(0, 16).replace('T', ' ')} UTC`,
    }),
    table(out, 'Opened on GitHub', [...report.issues, ...report.pullRequests], { Address: String }),
    table(out, 'Would publish', report.wouldPublish, { Action: String }),
  ];
}

/** The worst in full, and a line each for the rest. One sample shows as much as many. */
function findingSections({ findings, sample }: Report, out: Output): string[] {
  const full = findings.slice(0, sample ? 1 : FULL_FINDINGS);
  const rest = table(
    out,
    'More findings',
    sample ? [] : findings.slice(full.length),
    {
      Severity: ({ severity }) => severity,
      Place: ({ path, line }) => `${path}:${line}`,
      Title: ({ title }) => title,
    },
    BRIEF_FINDINGS,
  );
  return [...full.map((finding) => findingBlock(finding, out)), rest];
}

function findingBlock(finding: ReportedFinding, { colours, columns }: Output): string {
  const { severity, title, path, line, job, quote, explanation, fix, unsure, cwe, issue } = finding;
  const paint = { critical: colours.red, high: colours.red, medium: colours.yellow, low: colours.blue }[severity];
  const notes = [job, cwe, unsure && 'unsure', issue && `#${issue}`].filter(Boolean).join(', ');
  const quoted = quote.split('\n', QUOTED_LINES).filter((text) => text.trim());
  const width = Math.min(columns ?? 100, 100) - 2;
  const body = [
    `${colours.cyan(oneLine(`${path}:${line}`))} ${colours.dim(`(${oneLine(notes)})`)}`,
    ...quoted.map((text) => colours.dim(`│ ${clip(oneLine(text), width - 2)}`)),
    ...wrap(explanation, width),
    ...(fix ? wrap(`Fix: ${fix}`, width) : []),
  ];
  return [`${paint(colours.bold(severity))} ${colours.bold(oneLine(title))}`, ...body].join('\n  ');
}

/** Each line is made safe by itself, since what is harmless inside one may be a command at the start of another. */
function wrap(text: string, width: number): string[] {
  const lines = new RegExp(`\\S.{0,${Math.max(width, 20) - 1}}(?=\\s|$)|\\S+`, 'g');
  return (oneLine(text).match(lines) ?? []).map(oneLine);
}

function skippedTable(skipped: ReportedItem[], out: Output): string {
  const byReason = new Map<string, Set<string>>();
  for (const { reason, path } of skipped) byReason.set(reason, (byReason.get(reason) ?? new Set()).add(path));
  return table(out, 'Skipped', [...byReason], {
    Reason: ([reason]) => reason,
    Files: ([, paths]) => {
      const left = paths.size - SKIPPED_NAMES;
      return [...paths].slice(0, SKIPPED_NAMES).join(', ') + (left > 0 ? ` and ${count(left, 'more', 'more')}` : '');
    },
  });
}
