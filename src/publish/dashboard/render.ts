import { count, dollars } from '../../basics/plain-text.js';
import { CONTENT_LIMIT } from '../issues/stamp.js';
import { blocks, inlineText, table } from '../markdown.js';
import {
  alert,
  deferredSection,
  type FindingRow,
  failedSection,
  figure,
  findingsTable,
  messages,
  reasonsSection,
  severityCounts,
  withheldLine,
} from '../sections.js';
import type { Overview } from '../site.js';

/** Characters for each table but that of the findings, which takes what is left. */
const TABLE = 5000;
const MOST_NOTICES = 5;

const FOOTER =
  '<sub>Offpeak keeps this page up to date. A finding has an issue of its own when it reaches `issue-severity` and ' +
  'there is room under `max-issues`. An unsure finding is one that a second look could not settle.</sub>';

export interface Dashboard extends Overview {
  /** Worst first, without those counted in `withheld`. */
  findings: FindingRow[];
  withheld: number;
  fixed: number;
  dismissed: number;
  pulls: { job: string; number: number }[];
  /** Markdown already. */
  pullNotices: string[];
}

/** Holds no time and no commit of its own, so that it changes only when there is news. */
export function renderDashboard(dashboard: Dashboard, home: string): string {
  const { findings, withheld } = dashboard;
  const top = blocks(
    alert('WARNING', [
      ...messages(dashboard.notices, MOST_NOTICES),
      ...dashboard.pullNotices.slice(0, MOST_NOTICES * 2),
    ]),
    totalsOf(dashboard),
    pullsOf(dashboard, home),
    '### Open findings',
    findings.length + withheld === 0 ? 'None.' : severityCounts(findings),
    withheldLine(withheld, home),
  );
  const bottom = blocks(
    failedSection(dashboard.failed, TABLE),
    coverageOf(dashboard),
    deferredSection(dashboard.deferred, TABLE),
    reasonsSection('Skipped', dashboard.skipped, TABLE),
    `---\n${FOOTER}`,
  );
  return blocks(top, findingsTable(findings, home, CONTENT_LIMIT - top.length - bottom.length - 4), bottom);
}

/** Whether there is anything to open an issue for. Files that were merely skipped are not. */
export function hasNews(dashboard: Dashboard): boolean {
  const { findings, failed, deferred, notices, pulls, pullNotices, withheld, spend } = dashboard;
  const lists = [findings, failed, deferred, notices, pulls, pullNotices];
  return lists.some((list) => list.length > 0) || withheld > 0 || spend !== undefined;
}

function totalsOf({ findings, withheld, fixed, dismissed, spend }: Dashboard): string {
  const header = ['Open', 'Fixed', 'Dismissed'];
  const row = [findings.length + withheld, fixed, dismissed].map(figure);
  if (spend) {
    header.push(`Spent in the 30 days to ${inlineText(spend.until, 10)}`, 'Saved by batching');
    row.push(dollars(spend.cost), dollars(spend.saving));
  }
  return table(header, [row]);
}

function pullsOf({ pulls }: Dashboard, home: string): string {
  const links = pulls.map(({ job, number }) => `[#${number}](${home}/pull/${number}) from ${inlineText(job, 60)}`);
  return links.length > 0 ? `**${count(links.length, 'pull request')} to review:** ${links.join(', ')}` : '';
}

function coverageOf({ coverage }: Dashboard): string {
  const rows = coverage.map(({ job, reviewed, total }) => [
    inlineText(job, 60),
    `${figure(reviewed)} of ${figure(total)}`,
    `${total > 0 ? Math.floor((reviewed * 100) / total) : 100}%`,
  ]);
  return rows.length > 0 ? blocks('### Coverage', table(['Job', 'Files reviewed', 'Share'], rows, TABLE)) : '';
}
