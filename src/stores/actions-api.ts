import * as z from 'zod';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { exchange, type HttpReply } from '../basics/http.js';
import { parseJson } from '../basics/json.js';
import { type Clock, MINUTE, SECOND } from '../basics/time.js';

const WAITS = [SECOND, 4 * SECOND, 10 * SECOND];
const LONGEST_WAIT = 2 * MINUTE;
const TIMEOUT = 2 * MINUTE;
const PAGE_SIZE = 100;

export interface GitHubAccess {
  apiUrl: string;
  token: string;
  owner: string;
  repo: string;
}

const time = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));

const artifactSchema = z.object({
  id: z.int(),
  name: z.string(),
  size_in_bytes: z.number(),
  expired: z.boolean().optional(),
  digest: z.string().nullish(),
  created_at: time.nullable(),
  expires_at: time.nullish(),
  workflow_run: z
    .object({
      id: z.int().optional(),
      repository_id: z.int().optional(),
      head_repository_id: z.int().nullish(),
      head_branch: z.string().nullish(),
    })
    .nullish(),
});

const pageSchema = z.object({ total_count: z.int(), artifacts: z.array(artifactSchema) });
const runSchema = z.object({
  event: z.string(),
  created_at: time,
  workflow_id: z.int().optional(),
  run_attempt: z.int().optional(),
  /** Of the latest attempt. */
  run_started_at: time.nullish(),
});
const runsSchema = z.object({ workflow_runs: z.array(runSchema) });

export type Artifact = z.infer<typeof artifactSchema>;
export type Run = z.infer<typeof runSchema>;

/** What the store reads by REST. The artifact library cannot search a repository, and is slow to load. */
export interface ActionsApi {
  /** Every artifact of this name in the repository, from any run. */
  list(name: string): Promise<Artifact[]>;
  /** Nothing once the run has been deleted. */
  run(id: number): Promise<Run | undefined>;
  /** The latest hundred runs of a workflow on a branch. */
  runs(workflow: number, branch: string): Promise<Run[]>;
  /** Stops reading past `limit` bytes. */
  download(id: number, limit: number): Promise<Buffer>;
}

function unreachable(why: string): OffpeakError {
  return new OffpeakError(
    'state-unreachable',
    `The saved state could not be read from GitHub: ${why}. Nothing was overwritten; the next run will try again.`,
  );
}

/** How long GitHub asks us to wait: zero for a failure that names no time, and nothing for one that will last. */
function askedWait({ status, headers, body }: HttpReply): number | undefined {
  const isLimited = status === 429 || (status === 403 && (headers.has('retry-after') || body.includes('rate limit')));
  if (!isLimited && status < 500) return undefined;
  return (Number(headers.get('retry-after')) || (isLimited ? 60 : 0)) * SECOND;
}

export function actionsApi({ apiUrl, token, owner, repo }: GitHubAccess, clock: Clock): ActionsApi {
  const headers = { authorization: `Bearer ${token}`, accept: 'application/vnd.github+json', 'user-agent': 'offpeak' };

  async function get(path: string, limit = Infinity): Promise<Buffer | undefined> {
    const url = `${apiUrl.replace(/\/$/, '')}/repos/${owner}/${repo}/actions/${path}`;
    for (let tries = 0; ; tries++) {
      let why: string;
      let asked: number | undefined = 0;
      try {
        const response = await exchange(url, { headers, limit, signal: AbortSignal.timeout(TIMEOUT) });
        if (response.status < 300) return response.body;
        if (response.status === 404 || response.status === 410) return undefined;
        why = `it answered ${response.status}`;
        asked = askedWait(response);
      } catch (error) {
        why = messageOf(error instanceof Error ? (error.cause ?? error) : error);
      }
      if (asked === undefined) throw denied(why);
      const wait = WAITS[tries];
      if (wait === undefined || asked > LONGEST_WAIT) throw unreachable(why);
      await clock.sleep(Math.max(wait, asked));
    }
  }

  function denied(why: string): OffpeakError {
    return new OffpeakError(
      'missing-permission',
      `GitHub refused to show the workflow artifacts of ${owner}/${repo}, which hold the state (${why}). Check github-token, and give the workflow the permission \`actions: read\`.`,
    );
  }

  function parse<Value>(body: Buffer, schema: z.ZodType<Value>): Value {
    const parsed = schema.safeParse(parseJson(body.toString()));
    if (!parsed.success) throw unreachable('its reply was not in the expected form');
    return parsed.data;
  }

  return {
    async list(name): Promise<Artifact[]> {
      const found = new Map<number, Artifact>();
      // The order is undocumented, so the newest may be on any page.
      for (let page = 1; ; page++) {
        const body = await get(`artifacts?name=${encodeURIComponent(name)}&per_page=${PAGE_SIZE}&page=${page}`);
        if (!body) throw denied('it answered 404');
        const { artifacts, total_count: total } = parse(body, pageSchema);
        const before = found.size;
        for (const artifact of artifacts) found.set(artifact.id, artifact);
        if (found.size >= total || found.size === before) return [...found.values()];
      }
    },
    async run(id) {
      const body = await get(`runs/${id}`);
      return body && parse(body, runSchema);
    },
    async runs(workflow, branch): Promise<Run[]> {
      const query = `branch=${encodeURIComponent(branch)}&exclude_pull_requests=true&per_page=${PAGE_SIZE}`;
      const body = await get(`workflows/${workflow}/runs?${query}`);
      return body ? parse(body, runsSchema).workflow_runs : [];
    },
    async download(id, limit): Promise<Buffer> {
      const body = await get(`artifacts/${id}/zip`, limit);
      if (!body) throw unreachable(`artifact ${id} was listed, but is no longer there`);
      return body;
    },
  };
}
