import type { Settings } from '../config/settings.js';
import { allItems, type Ledger } from '../engine/ledger.js';
import { rounded } from '../engine/money.js';
import type { Finding } from '../findings/finding.js';
import { openFindings } from '../findings/life-cycle.js';
import { suspectedBugs } from '../jobs/proposal.js';
import type { BatchInFlight, ItemName, ReportedFinding } from '../publish/report.js';
import { withoutHints } from '../publish/withhold.js';
import { type Crew, nameOf } from './crew.js';
import type { Host } from './host.js';
import type { Workspace } from './workspace.js';

/** Whether security findings must stay out of this run's log, summary and report. */
function mustWithhold({ settings: { disclose }, exposed, logged }: Host): boolean {
  return disclose === undefined ? exposed : !disclose && (exposed || logged === true);
}

/** Whether the job is one that looks for security flaws. */
export function findsFlaws({ jobs }: Settings, job: string): boolean {
  const kind = jobs.get(job)?.kind;
  return kind === 'review' || kind === 'security';
}

function reported(finding: Finding): ReportedFinding {
  const { id, job, path, line, severity, category, title, quote, explanation, fix, cwe, issue, status } = finding;
  return {
    ...{ id, job, path, line, severity, category, title, quote, explanation, fix },
    ...(cwe !== undefined && { cwe }),
    ...(status === 'unsure' && { unsure: true }),
    ...(issue !== undefined && { issue }),
  };
}

function inFlightOf({ shipments }: Ledger): BatchInFlight[] {
  return shipments.batches.map(({ id, account, model, requests, createdAt, reserved }) => ({
    ...(id !== undefined && { id }),
    account,
    model,
    requests: requests.length,
    createdAt: new Date(createdAt).toISOString(),
    reserved: rounded(reserved),
  }));
}

export function deferredOf(ledger: Ledger, crew: Crew): ItemName[] {
  const deferred: ItemName[] = [];
  for (const item of allItems(ledger)) {
    if (item.needs !== undefined && (item.asked || !item.optional)) deferred.push(nameOf(crew, item));
  }
  return deferred;
}

/** Writes into the report how things stand now. */
export function reportStanding({ host, keeper, report }: Workspace, crew: Crew): void {
  const { ledger, records } = keeper.state;
  const open = openFindings(records.book);
  const isWithheld = mustWithhold(host);
  const shown = open.filter(({ security }) => !security || !isWithheld);
  report.findings = shown.map(reported);
  report.withheld = open.length - shown.length;
  // A second round is sent only for a file with a finding, so its name would give the place away.
  if (isWithheld && report.mode === 'collect')
    report.sent = report.sent.filter(({ job }) => !findsFlaws(host.settings, job));
  report.inFlight = inFlightOf(ledger);
  report.deferred = deferredOf(ledger, crew);
  if (isWithheld) Object.assign(report, withoutHints(report, open));
  report.proposals = records.proposals.open.map(({ job, path, proof }) => ({ job, path, proof }));
  report.suspicions = suspectedBugs(records.proposals);
}
