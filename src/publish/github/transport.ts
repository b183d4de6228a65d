import { exchange, type HttpRequest } from '../../basics/http.js';
import { type Clock, MINUTE, SECOND } from '../../basics/time.js';
import { explain, GitHubError } from './failure.js';

const TIMEOUT = 30 * SECOND;
const WRITE_GAP = SECOND;
/** GitHub allows 500 writes an hour. */
const MAX_WRITES = 400;
/** All that one run waits for rate limits. A runner is billed by the minute, and another collect is coming. */
const MAX_LIMIT_WAIT = 2.5 * MINUTE;

export interface GitHubOptions {
  apiUrl: string;
  token: string;
  owner: string;
  repo: string;
  clock: Clock;
}

export interface Call {
  method: 'GET' | 'POST' | 'PATCH' | 'PUT' | 'DELETE';
  /** Below `/repos/owner/repo`, URL-encoded: `/issues/3`. */
  path: string;
  query?: Record<string, string>;
  body?: object;
}

export interface Reply {
  data: unknown;
  /** The `Link` header. */
  link?: string;
}

export type Send = (call: Call) => Promise<Reply>;

/** Makes calls one at a time, keeps writes apart and waits out rate limits. It repeats nothing that may have worked. */
export function createTransport(options: GitHubOptions): Send {
  const { clock } = options;
  let connection: Promise<Send> | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let limit: GitHubError | undefined;
  let waited = 0;
  let writes = 0;
  let nextWriteAt = 0;

  async function awaitTurn(isWrite: boolean): Promise<void> {
    const wait = Math.max(0, (limit?.retryAt ?? 0) - clock.now());
    if (wait > 0 && waited + wait > MAX_LIMIT_WAIT) throw limit;
    if (isWrite && ++writes > MAX_WRITES) {
      const message = `One run makes at most ${MAX_WRITES} writes to GitHub. The next collect publishes the rest.`;
      throw new GitHubError(message, { status: 0, detail: message, retryAt: Number.POSITIVE_INFINITY });
    }
    waited += wait;
    const pause = Math.max(wait, isWrite ? nextWriteAt - clock.now() : 0);
    if (pause > 0) await clock.sleep(pause);
  }

  async function send(call: Call): Promise<Reply> {
    const isWrite = call.method !== 'GET';
    connection ??= connect(options);
    const attempt = await connection;
    for (;;) {
      await awaitTurn(isWrite);
      try {
        return await attempt(call);
      } catch (thrown) {
        const error = explain(thrown, call.method, call.path, clock.now());
        if (error.retryAt === undefined) throw error;
        limit = error;
      } finally {
        if (isWrite) nextWriteAt = clock.now() + WRITE_GAP;
      }
    }
  }

  return (call) => {
    const reply = queue.then(() => send(call));
    queue = reply.catch(() => undefined);
    return reply;
  };
}

/** As much of `fetch` as Octokit uses. */
async function lightFetch(url: string, request: HttpRequest): Promise<object> {
  const { status, headers, body } = await exchange(url, request);
  return { url, status, headers, text: async () => body.toString(), arrayBuffer: async () => body };
}

async function connect({ apiUrl, token, owner, repo }: GitHubOptions): Promise<Send> {
  const { GitHub } = await import('@actions/github/lib/utils');
  const octokit = new GitHub({ auth: token, baseUrl: apiUrl.replace(/\/$/, ''), userAgent: 'offpeak' });
  const root = `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(repo)}`;
  return async ({ method, path, query, body }) => {
    const search = query ? `?${new URLSearchParams(query)}` : '';
    const { data, headers } = await octokit.request({
      method,
      url: `${root}${path}${search}`,
      headers: { 'x-github-api-version': '2022-11-28' },
      request: { fetch: lightFetch, signal: AbortSignal.timeout(TIMEOUT) },
      ...(body && { data: body }),
    });
    return { data, link: headers.link };
  };
}
