import { messageOf } from '../../basics/errors.js';
import { openFindings } from '../../findings/life-cycle.js';
import type { Published } from '../site.js';
import { GitHubError } from './failure.js';
import type { Run } from './run.js';

/** The first failure that matters fails the step. Every other is a warning, said once. */
export function noteFailure(result: Published, error: unknown, isTolerable: boolean): void {
  const message = messageOf(error);
  if (!isTolerable) result.error ??= error instanceof Error ? error : new Error(message);
  if (message !== result.error?.message && !result.warnings.includes(message)) result.warnings.push(message);
}

/** Nothing is wrong, and the next collect goes on. */
export function isRateLimit(error: unknown): boolean {
  return error instanceof GitHubError && error.retryAt !== undefined;
}

/** A workflow with no finding to show, such as one for a table job, may well do without issues. */
export function noteIssuesFailure({ result, records, disclose }: Run, error: unknown): void {
  const isNeeded = openFindings(records.book).some(({ security }) => disclose || !security);
  const status = error instanceof GitHubError ? error.status : undefined;
  if (status === 410 && !isNeeded) return;
  noteFailure(result, error, isRateLimit(error) || (status === 403 && !isNeeded));
}
