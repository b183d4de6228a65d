import { count, dollars } from '../basics/plain-text.js';
import type { Plan, Report } from '../publish/report.js';

/** What happened, in a sentence or two that hold no untrusted text. */
export function headline(result: Plan | Report): string {
  return ('mode' in result ? reportSentences(result) : planSentences(result)).filter(Boolean).join(' ');
}

function planSentences({ requests, deferred, failed, cost, maxCost }: Plan): (string | false)[] {
  const failing = failed.length > 0 && `${count(failed.length, 'item')} would fail.`;
  if (requests.length === 0) return [deferred.length > 0 ? 'Nothing fits the budget.' : 'Nothing to send.', failing];
  return [
    `${count(requests.length, 'request')} for about ${dollars(cost.expected)} (${dollars(cost.interactive)} at interactive prices).`,
    `At most ${dollars(cost.ceiling)} of the ${dollars(maxCost)} budget, before follow-up rounds.`,
    failing,
  ];
}

function reportSentences(report: Report): (string | false)[] {
  const { mode, status, requests, finished, cost, saving, inFlight, findings, withheld, failed, deferred } = report;
  const open = findings.length + withheld;
  const opened = report.issues.length + report.pullRequests.length;
  const flying = inFlight.reduce((sum, batch) => sum + batch.requests, 0);
  const idle = { submit: 'Nothing to send.', collect: 'Nothing to collect.', run: 'Nothing to do.' };
  const quiet = mode === 'status' || mode === 'cancel' ? inFlight.length === 0 && 'Nothing is in flight.' : idle[mode];
  return [
    status === 'planned' && 'A dry run: nothing was sent, saved or posted.',
    status === 'idle' && report.files.length === 0 && quiet,
    mode === 'cancel' && status === 'pending' && `Cancelling ${count(inFlight.length, 'batch', 'batches')}.`,
    status === 'done' && mode === 'run' && requests + deferred.length === 0 && 'Nothing was new, so nothing was sent.',
    requests > 0 && `Sent ${count(requests, 'request')}.`,
    finished > 0 && `Finished ${count(finished, 'item')}.`,
    failed.length > 0 && `${count(failed.length, 'item')} failed.`,
    cost > 0 && `Cost ${dollars(cost)}, saving ${dollars(saving)} on interactive prices.`,
    report.files.length > 0 && `Wrote ${count(report.files.length, 'file')}.`,
    opened > 0 && `Opened ${count(opened, 'issue or pull request', 'issues or pull requests')}.`,
    flying > 0 && mode !== 'cancel' && `${count(flying, 'request')} in flight.`,
    deferred.length > 0 && `${count(deferred.length, 'item')} waiting for budget.`,
    status === 'pending' && flying === 0 && 'Work is waiting for the next collect.',
    open > 0 && `${count(open, 'open finding')}.`,
  ];
}
