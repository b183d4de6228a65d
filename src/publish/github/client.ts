import * as z from 'zod';
import { SECOND } from '../../basics/time.js';
import { GitHubError } from './failure.js';
import { type Call, createTransport, type GitHubOptions } from './transport.js';

/** The pauses before a second and a third try. */
const BACKOFF = [2 * SECOND, 5 * SECOND];

type Query = Record<string, string>;

/**
 * One repository's REST API. Paths are below `/repos/owner/repo` and URL-encoded. Every reply is checked against a
 * schema, and every failure is a `GitHubError`.
 */
export interface GitHub {
  owner: string;
  repo: string;
  get<T>(path: string, schema: z.ZodType<T>, query?: Query): Promise<T>;
  /** Like `get`, but nothing for what is not there (404) or was deleted (410). */
  find<T>(path: string, schema: z.ZodType<T>, query?: Query): Promise<T | undefined>;
  /** Every page of a list. */
  list<T>(path: string, item: z.ZodType<T>, query?: Query): Promise<T[]>;
  /** A write that does no harm when it is repeated, such as an edit, a blob or a tree. `look` is as for `create`. */
  write<T>(
    method: Exclude<Call['method'], 'GET'>,
    path: string,
    body: object | undefined,
    schema: z.ZodType<T>,
    look?: () => Promise<T | undefined>,
  ): Promise<T>;
  /** A POST that must not take effect twice. After a 5xx or a lost reply, it is repeated only if `look` finds nothing. */
  create<T>(path: string, body: object, schema: z.ZodType<T>, look: () => Promise<T | undefined>): Promise<T>;
}

export function createGitHub(options: GitHubOptions): GitHub {
  const send = createTransport(options);

  async function call<T>(request: Call, schema: z.ZodType<T>): Promise<{ value: T; link?: string }> {
    const { data, link } = await send(request);
    const parsed = schema.safeParse(data);
    if (parsed.success) return { value: parsed.data, link };
    // A reply that was cut short arrives like this, so it counts as lost.
    const message = `GitHub's reply to ${request.method} ${request.path || '/'} could not be read. The next collect tries again.`;
    throw new GitHubError(message, { status: 0, detail: parsed.error.issues[0]?.message ?? '' });
  }

  async function retrying<T>(attempt: () => Promise<T>, look?: () => Promise<T | undefined>): Promise<T> {
    for (let tries = 0; ; tries++) {
      try {
        return await attempt();
      } catch (error) {
        const pause = BACKOFF[tries];
        if (!(error instanceof GitHubError && error.isUnclear) || pause === undefined) throw error;
        await options.clock.sleep(pause);
        const found = await look?.();
        if (found !== undefined) return found;
      }
    }
  }

  async function get<T>(path: string, schema: z.ZodType<T>, query?: Query): Promise<T> {
    return (await retrying(() => call({ method: 'GET', path, query }, schema))).value;
  }

  async function list<T>(path: string, item: z.ZodType<T>, query?: Query): Promise<T[]> {
    const items: T[] = [];
    let next: Query | undefined = { ...query, per_page: '100' };
    while (next) {
      const request: Call = { method: 'GET', path, query: next };
      const page = await retrying(() => call(request, z.array(item)));
      items.push(...page.value);
      next = nextQuery(page.link);
    }
    return items;
  }

  return {
    owner: options.owner,
    repo: options.repo,
    get,
    list,
    find: (path, schema, query) => get(path, schema, query).catch(ignoreAbsence),
    write: (method, path, body, schema, look) =>
      retrying(async () => (await call({ method, path, body }, schema)).value, look),
    create: (path, body, schema, look) =>
      retrying(async () => (await call({ method: 'POST', path, body }, schema)).value, look),
  };
}

/** Only the query of the next page's link is used, so that a reply cannot choose where the token goes. */
function nextQuery(link = ''): Query | undefined {
  const search = /<[^<>?]*\?([^<>]*)>; rel="next"/.exec(link)?.[1];
  return search ? Object.fromEntries(new URLSearchParams(search)) : undefined;
}

function ignoreAbsence(error: unknown): undefined {
  if (error instanceof GitHubError && [404, 410].includes(error.status)) return undefined;
  throw error;
}
