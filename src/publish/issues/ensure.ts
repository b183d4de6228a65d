import { oneLine } from '../../basics/plain-text.js';
import { type Finding, isListed, SEVERITIES } from '../../findings/finding.js';
import { GitHubError } from '../github/failure.js';
import { LABEL, severityLabel } from '../github/naming.js';
import { noteFailure } from '../github/outcome.js';
import type { Run } from '../github/run.js';
import { addLabels, createIssue, editIssue, type Issue, removeLabel } from './api.js';
import { chooseForIssues } from './choose.js';
import { lookUp, type Seen } from './observe.js';
import { draftOf, fixedDraftOf } from './wording.js';

/** Makes the findings' issues agree with the book. Each write stands alone, so the next run takes up where this stops. */
export async function ensureIssues(run: Run, seen: Seen): Promise<void> {
  const { book } = run.records;
  // A finding that has come back since the lists were read has an issue that was closed long ago.
  for (const finding of book.findings.filter(isListed)) await lookUp(run, book, finding, seen);
  const standing = book.findings.flatMap((finding) => {
    const issue = openIssueOf(finding, seen);
    return issue ? [{ finding, issue }] : [];
  });
  const chosen = chooseForIssues(book, (finding) => openIssueOf(finding, seen) !== undefined, run);

  for (const finding of chosen) await isolated(run, () => open(run, finding, seen));
  for (const { finding, issue } of standing) {
    await isolated(run, () => (isListed(finding) ? update(run, finding, issue) : close(run, finding, issue)));
  }
}

export function openIssueOf(finding: Finding, seen: Seen): Issue | undefined {
  const issue = finding.issue === undefined ? undefined : seen.get(finding.issue);
  return issue?.state === 'open' ? issue : undefined;
}

/** One issue that GitHub will not take must not hold up the others. Any other failure would only repeat itself. */
async function isolated(run: Run, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    if (!(error instanceof GitHubError && [404, 422].includes(error.status))) throw error;
    noteFailure(run.result, error, false);
  }
}

async function open(run: Run, finding: Finding, seen: Seen): Promise<void> {
  const closed = finding.issue === undefined ? undefined : seen.get(finding.issue);
  if (run.dry) return tell(run, closed ? `Reopen issue #${closed.number}` : 'Open an issue', finding);
  const draft = draftOf(finding, run, closed);
  const issue = closed
    ? await editIssue(run, closed, draft, 'open')
    : await createIssue(run, draft, [LABEL, severityLabel(finding.severity)]);
  finding.issue = issue.number;
  seen.set(issue.number, issue);
  if (closed) await relabel(run, finding, issue);
  else run.result.issues.push(issue.url);
}

async function update(run: Run, finding: Finding, issue: Issue): Promise<void> {
  // It had its issue before it was known to bear on security. The new words stay out of it.
  if (finding.security && !run.disclose) return;
  const draft = draftOf(finding, run, issue);
  const isCurrent = draft.stamp.content === issue.stamp?.content && draft.stamp.title === issue.stamp.title;
  if (isCurrent && issue.labels.includes(LABEL)) return;
  if (run.dry) return tell(run, `Update issue #${issue.number}`, finding);
  // The edit comes last, since it is what marks the update as done.
  await relabel(run, finding, issue);
  if (!isCurrent) await editIssue(run, issue, draft);
}

async function close(run: Run, finding: Finding, issue: Issue): Promise<void> {
  const wasReopenedByPerson = issue.stamp?.kind === 'fixed' || finding.dismissal !== undefined;
  if (wasReopenedByPerson) return;
  if (run.dry) run.result.wouldPublish.push(`Close issue #${issue.number} as fixed`);
  else await editIssue(run, issue, fixedDraftOf(issue, finding, await run.tip(), run), 'closed');
}

/** Puts back the label by which the issue is found, and replaces a severity that is out of date. */
async function relabel(run: Run, finding: Finding, issue: Issue): Promise<void> {
  const wanted = severityLabel(finding.severity);
  const stale = SEVERITIES.map(severityLabel).filter((label) => label !== wanted && issue.labels.includes(label));
  const missing = [LABEL, ...(stale.length > 0 ? [wanted] : [])].filter((label) => !issue.labels.includes(label));
  if (missing.length > 0) await addLabels(run, issue, missing);
  for (const label of stale) await removeLabel(run, issue, label);
}

function tell({ result }: Run, action: string, { title, path, line }: Finding): void {
  result.wouldPublish.push(oneLine(`${action}: ${title} (${path}:${line})`));
}
