import { bySeverity, type Finding } from './finding.js';

/** What one job says about a defect. */
export type Wording = Pick<
  Finding,
  'job' | 'severity' | 'category' | 'security' | 'title' | 'explanation' | 'fix' | 'cwe' | 'certain'
>;

/** A rule knows better than a model, and an account of an attack better than one of a bug. */
function authority({ certain, security, job }: Wording): number {
  if (certain) return 3;
  return Number(security) + Number(job === 'security');
}

/** Takes in a further report of a known defect. Two jobs that both find it do not take turns at rewriting it. */
export function reword(known: Finding, report: Wording): void {
  const author = known.author ?? known.job;
  const lead = authority(report) - authority({ ...known, job: author });
  const isRevision = lead === 0 && report.job === author;
  if (isRevision || bySeverity(report, known) < 0) known.severity = report.severity;
  // A restored finding has no words of its own.
  if (!isRevision && lead <= 0 && known.explanation !== '') return;

  const { category, title, explanation, fix } = report;
  Object.assign(known, { category, title, explanation, fix, security: known.security || report.security });
  if (report.cwe) known.cwe = report.cwe;
  if (report.certain) known.certain = true;
  if (report.job === known.job) delete known.author;
  else known.author = report.job;
}
