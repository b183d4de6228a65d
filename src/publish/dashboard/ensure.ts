import { DEFAULT_STATE_NAME } from '../../config/settings.js';
import { openFindings } from '../../findings/life-cycle.js';
import { DASHBOARD_LABEL, LABEL } from '../github/naming.js';
import type { Run } from '../github/run.js';
import { createIssue, editIssue, findIssue, type Issue } from '../issues/api.js';
import { openIssueOf } from '../issues/ensure.js';
import type { Seen } from '../issues/observe.js';
import { stampOf } from '../issues/stamp.js';
import { titleText } from '../markdown.js';
import type { PullsPublished } from '../pulls/ensure.js';
import { withoutHints } from '../withhold.js';
import { type Dashboard, hasNews, renderDashboard } from './render.js';

type Pulls = Pick<PullsPublished, 'open' | 'notices'>;

/** Keeps the one dashboard true. If a person has closed it, it stays closed and is still kept true. */
export async function ensureDashboard(run: Run, seen: Seen, pulls: Pulls): Promise<void> {
  const { posted, result, stateName } = run;
  const dashboard = dashboardOf(run, seen, pulls);
  const title = titleText(`Offpeak dashboard${stateName === DEFAULT_STATE_NAME ? '' : ` (${stateName})`}`);
  const content = renderDashboard(dashboard, run.home);
  const draft = { title, content, stamp: stampOf('dashboard', stateName, title, content) };
  const digest = draft.stamp.content;

  const listed = listedDashboard(seen, posted.dashboard?.number);
  if (!listed && posted.dashboard?.digest === digest) return;
  let issue = listed ?? (posted.dashboard && (await findIssue(run, posted.dashboard.number)));
  if (!issue && !hasNews(dashboard)) {
    if (!run.dry) delete posted.dashboard;
    return;
  }
  const isCurrent = issue?.stamp?.content === digest;
  if (run.dry) {
    if (!isCurrent) result.wouldPublish.push(issue ? `Update the dashboard, #${issue.number}` : 'Open the dashboard');
    return;
  }
  if (!issue) {
    issue = await createIssue(run, draft, [LABEL, DASHBOARD_LABEL]);
    result.issues.push(issue.url);
  } else if (!isCurrent) {
    await editIssue(run, issue, draft);
  }
  posted.dashboard = { number: issue.number, digest };
}

function listedDashboard(seen: Seen, number: number | undefined): Issue | undefined {
  const known = number === undefined ? undefined : seen.get(number);
  return known ?? [...seen.values()].find(({ stamp }) => stamp?.kind === 'dashboard');
}

function dashboardOf({ records: { book }, overview, disclose }: Run, seen: Seen, pulls: Pulls): Dashboard {
  const open = openFindings(book);
  const findings = open
    .filter(({ security }) => disclose || !security)
    .map((finding) => ({ ...finding, unsure: finding.status === 'unsure', issue: openIssueOf(finding, seen)?.number }));
  return {
    ...overview,
    ...(!disclose && withoutHints(overview, open)),
    findings,
    withheld: open.length - findings.length,
    fixed: book.fixed,
    dismissed: book.dismissed,
    pulls: pulls.open,
    pullNotices: pulls.notices,
  };
}
