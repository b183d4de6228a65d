import { messageOf, OffpeakError } from '../../basics/errors.js';
import { isObject } from '../../basics/json.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { MINUTE, SECOND } from '../../basics/time.js';

/** The workflow permission that each family of routes needs. */
const PERMISSIONS = new Map([
  ['issues', 'issues'],
  ['labels', 'issues'],
  ['pulls', 'pull-requests'],
  ['code-scanning', 'security-events'],
]);

export const ISSUES_DISABLED =
  'Issues are turned off in this repository, so findings cannot be posted. They are kept: turn on Settings > General > Features > Issues, and the next collect posts them.';

interface Failure {
  /** 0 when no reply came, or the call was never made. */
  status: number;
  /** GitHub's own words, such as `A pull request already exists for …`. */
  detail: string;
  /** When GitHub takes calls again. Set only for a rate limit, which means that the call had no effect. */
  retryAt?: number;
}

/** A call to GitHub that failed. */
export class GitHubError extends OffpeakError implements Failure {
  readonly status: number;
  readonly detail: string;
  readonly retryAt?: number;

  constructor(message: string, { status, detail, retryAt }: Failure) {
    super(status === 403 && retryAt === undefined ? 'missing-permission' : 'github-failed', message);
    this.status = status;
    this.detail = detail;
    this.retryAt = retryAt;
  }

  /** The call may or may not have taken effect. */
  get isUnclear(): boolean {
    return this.retryAt === undefined && (this.status === 0 || this.status >= 500);
  }
}

/** Turns what Octokit threw into an error that says what to do. It keeps no cause, since that holds the request. */
export function explain(thrown: unknown, method: string, path: string, now: number): GitHubError {
  const response = isObject(thrown) && isObject(thrown.response) ? thrown.response : {};
  const status = typeof response.status === 'number' ? response.status : 0;
  const detail = clip(oneLine(messageOf(thrown)), 500);
  const wait = rateLimitWait(status, detail, isObject(response.headers) ? response.headers : {}, now);
  const failure = { status, detail, retryAt: wait === undefined ? undefined : now + wait };
  const what = `GitHub ${status ? `answered ${status} to` : 'did not answer'} ${method} ${path || '/'} (${detail}).`;
  if (status === 410 && /disabled/i.test(detail)) return new GitHubError(ISSUES_DISABLED, failure);
  return new GitHubError(`${what} ${advice(failure, method, path)}`, failure);
}

function rateLimitWait(
  status: number,
  detail: string,
  headers: Record<string, unknown>,
  now: number,
): number | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const asked = askedWait(headers, now);
  if (Number.isFinite(asked)) return Math.max(asked, SECOND);
  return status === 429 || /rate limit|abuse detection/i.test(detail) ? MINUTE : undefined;
}

/** Not a number when the headers name no time. */
function askedWait(headers: Record<string, unknown>, now: number): number {
  const after = String(headers['retry-after'] ?? '');
  if (after) return /^\d+$/.test(after) ? Number(after) * SECOND : Date.parse(after) - now;
  if (headers['x-ratelimit-remaining'] !== '0') return Number.NaN;
  return Number(headers['x-ratelimit-reset']) * SECOND + SECOND - now;
}

function advice({ status, detail, retryAt }: Failure, method: string, path: string): string {
  if (retryAt !== undefined) return 'Its rate limit is used up. Nothing is lost: the next collect publishes the rest.';
  if (status === 401) return 'Check `github-token`, or GITHUB_TOKEN for the CLI.';
  if (status === 404 && !path) return "Check the repository's name, and that the token may read it.";
  if (status !== 403) return 'Nothing is lost: the next collect tries again.';
  if (/archived/i.test(detail)) return 'Nothing can be published to an archived repository.';
  const permission = `${PERMISSIONS.get(path.split('/')[1] ?? '') ?? 'contents'}: ${method === 'GET' ? 'read' : 'write'}`;
  const feature = path.startsWith('/code-scanning') ? ', and code scanning must be on for the repository' : '';
  return `The token needs \`${permission}\` under the workflow's \`permissions\`${feature}. The work is kept for the next collect.`;
}
