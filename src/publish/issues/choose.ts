import type { Book } from '../../findings/book.js';
import { bySeverity, type Finding } from '../../findings/finding.js';
import { openFindings } from '../../findings/life-cycle.js';
import type { Publication } from '../site.js';

/**
 * The findings whose turn it is to have an open issue, worst first. A critical one counts only other critical ones
 * against its job's cap: closing a lesser issue to make room would take it from whoever is working on it.
 */
export function chooseForIssues(
  book: Book,
  hasOpenIssue: (finding: Finding) => boolean,
  { policy, disclose }: Pick<Publication, 'policy' | 'disclose'>,
): Finding[] {
  const findings = openFindings(book);
  const taken = findings.filter(hasOpenIssue);
  const chosen: Finding[] = [];
  for (const finding of findings) {
    const { job, severity, status, security } = finding;
    if (status !== 'open' || (security && !disclose) || hasOpenIssue(finding)) continue;
    const { issueSeverity, maxIssues } = policy(job);
    if (bySeverity(finding, { severity: issueSeverity }) > 0) continue;
    const rivals = taken.filter(
      (other) => other.job === job && (severity !== 'critical' || other.severity === severity),
    );
    if (rivals.length >= maxIssues) continue;
    taken.push(finding);
    chosen.push(finding);
  }
  return chosen;
}
