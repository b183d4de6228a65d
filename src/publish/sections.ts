import { count } from '../basics/plain-text.js';
import { SEVERITIES, type Severity } from '../findings/finding.js';
import { lineLink } from './links.js';
import { blocks, folded, inlineCode, inlineText, tableOf } from './markdown.js';
import type { FailedItem, ItemName, ReportedItem } from './report.js';

// The parts that the dashboard and the job summary have in common. Each is empty when it has nothing to list, and
// `limit` is the most characters that its table may take.

const BADGES = { critical: '🔴 Critical', high: '🟠 High', medium: '🟡 Medium', low: '⚪ Low' };
const MOST_REASONS = 4;

export interface FindingRow extends ItemName {
  line: number;
  commit?: string;
  severity: Severity;
  title: string;
  unsure?: boolean;
  issue?: number;
}

export function badge(severity: Severity): string {
  // A table would otherwise break the line after the dot.
  return BADGES[severity].replace(' ', '\u00a0');
}

/** `🔴 Critical 1 · 🟠 High 4`. */
export function severityCounts(findings: { severity: Severity }[]): string {
  return SEVERITIES.flatMap((severity) => {
    const amount = findings.filter((finding) => finding.severity === severity).length;
    return amount > 0 ? [`${badge(severity)}\u00a0**${amount}**`] : [];
  }).join(' · ');
}

export function findingsTable(findings: FindingRow[], home: string | undefined, limit: number): string {
  if (findings.length === 0) return '';
  const issueLink = (issue: number): string => (home ? `[#${issue}](${home}/issues/${issue})` : `#${issue}`);
  const cellsOf = (finding: FindingRow): string[] => [
    badge(finding.severity),
    `${finding.unsure ? '_Unsure:_ ' : ''}${inlineText(finding.title, 160)}`,
    lineLink(finding, home),
    inlineText(finding.job, 60),
    finding.issue === undefined ? '' : issueLink(finding.issue),
  ];
  return tableOf(['Severity', 'Finding', 'Where', 'Job', 'Issue'], findings, cellsOf, limit);
}

export function withheldLine(amount: number, home: string | undefined): string {
  if (amount === 0) return '';
  const place = home ? `[code scanning](${home}/security/code-scanning)` : 'code scanning';
  return `🔒 ${count(amount, 'security finding')} ${amount === 1 ? 'is' : 'are'} shown only in ${place}.`;
}

/** GitHub's coloured box. `lines` are Markdown already. */
export function alert(kind: 'NOTE' | 'WARNING' | 'CAUTION', lines: string[]): string {
  return lines.length === 0 ? '' : `> [!${kind}]\n${lines.map((line) => `> ${line}`).join('\n>\n')}`;
}

/** The first `most` of some messages as Markdown, and a count of the rest. */
export function messages(texts: string[], most: number): string[] {
  const rest = texts.length - most;
  return [...texts.slice(0, most).map((text) => inlineText(text, 600)), ...(rest > 0 ? [`… and ${rest} more.`] : [])];
}

/** A table of items that starts with their input and job. */
export function itemTable<Item extends ItemName>(
  items: Item[],
  columns: Record<string, (item: Item) => string>,
  limit: number,
): string {
  const cellsOf = (item: Item): string[] => [
    inlineCode(item.path),
    inlineText(item.job, 60),
    ...Object.values(columns).map((cell) => cell(item)),
  ];
  return tableOf(['Input', 'Job', ...Object.keys(columns)], items, cellsOf, limit);
}

export function foldedItems<Item extends ItemName>(
  title: string,
  items: Item[],
  limit: number,
  columns: Record<string, (item: Item) => string> = {},
): string {
  return items.length === 0 ? '' : folded(`${title} (${figure(items.length)})`, itemTable(items, columns, limit));
}

export function failedSection(failed: FailedItem[], limit: number): string {
  if (failed.length === 0) return '';
  const why = ({ reason, message }: FailedItem): string => inlineText(message ? `${reason}: ${message}` : reason);
  return blocks('### Failed', itemTable(failed, { Why: why }, limit));
}

export function deferredSection(deferred: ItemName[], limit: number): string {
  return foldedItems('Waiting for budget', deferred, limit);
}

/** Items with a reason each. A long list starts with its commonest reasons, since its rows may be cut. */
export function reasonsSection(title: string, items: ReportedItem[], limit: number): string {
  if (items.length === 0) return '';
  const totals = new Map<string, number>();
  for (const { reason } of items) totals.set(reason, (totals.get(reason) ?? 0) + 1);
  const commonest = [...totals]
    .sort(([, one], [, other]) => other - one)
    .slice(0, MOST_REASONS)
    .map(([reason, amount]) => `${inlineText(reason, 60)}: ${figure(amount)}`);
  const list = itemTable(items, { Why: ({ reason }) => inlineText(reason, 100) }, limit);
  return folded(`${title} (${figure(items.length)})`, blocks(items.length > 10 && commonest.join(' · '), list));
}

/** `1,200`. */
export function figure(amount: number): string {
  return count(amount, '', '').trim();
}
