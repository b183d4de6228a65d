import type { Severity } from '../../findings/finding.js';

/** On every issue and pull request of ours. */
export const LABEL = 'offpeak';
export const DASHBOARD_LABEL = 'offpeak:dashboard';

export function severityLabel(severity: Severity): string {
  return `${LABEL}:${severity}`;
}
