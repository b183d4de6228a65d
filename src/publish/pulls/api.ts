import * as z from 'zod';
import { SECOND } from '../../basics/time.js';
import { GitHubError } from '../github/failure.js';
import { LABEL } from '../github/naming.js';
import { encodePath } from '../markdown.js';
import type { PullsPlace } from './place.js';

const sha = z.string().regex(/^[0-9a-f]{40,64}$/);
const object = z.object({ sha });
const refSchema = z.object({ object });
const commitSchema = z.object({ message: z.string(), tree: object, parents: z.array(object) });

const pullSchema = z
  .object({
    number: z.int(),
    html_url: z.string(),
    state: z.string(),
    merged_at: z.string().nullish(),
    body: z.string().nullish(),
    user: z.object({ type: z.string() }).nullish(),
    author_association: z.string().optional(),
    labels: z.array(z.object({ name: z.string() })).default([]),
    head: z.object({ ref: z.string(), sha: z.string().nullish() }),
  })
  .transform((pull) => {
    const isLabelled = pull.labels.some(({ name }) => name === LABEL);
    const isInsider = ['OWNER', 'MEMBER', 'COLLABORATOR'].includes(pull.author_association ?? '');
    return {
      number: pull.number,
      url: pull.html_url,
      isOpen: pull.state === 'open',
      isMerged: Boolean(pull.merged_at),
      body: (pull.body ?? '').replaceAll('\r\n', '\n').trim(),
      isLabelled,
      /** Whether it comes from Offpeak or from a maintainer. */
      isTrusted: isLabelled || isInsider || pull.user?.type === 'Bot',
      branch: pull.head.ref,
      head: pull.head.sha,
    };
  });

export type Pull = z.infer<typeof pullSchema>;

export type NewEntry = { path: string; mode: string; type: 'blob' } & ({ content: string } | { sha: string });

/** The latest pull requests from a branch of this repository, newest first. */
export async function listPulls(
  { client, owner }: Pick<PullsPlace, 'client' | 'owner'>,
  branch: string,
): Promise<Pull[]> {
  const query = { state: 'all', head: `${owner}:${branch}`, per_page: '100' };
  const pulls = await client.get('/pulls', z.array(pullSchema), query);
  return pulls.filter((pull) => pull.branch === branch).sort((a, b) => b.number - a.number);
}

/** Nothing where Actions may not open pull requests. */
export async function openPull(
  place: PullsPlace,
  pull: { head: string; base: string; title: string; body: string },
): Promise<Pull | undefined> {
  const look = async (): Promise<Pull | undefined> => (await listPulls(place, pull.head)).find(({ isOpen }) => isOpen);
  try {
    return await place.client.create('/pulls', pull, pullSchema, look);
  } catch (error) {
    const detail = error instanceof GitHubError ? error.detail : '';
    if (/not permitted to create/i.test(detail)) return undefined;
    const existing = /already exists/i.test(detail) ? await look() : undefined;
    if (!existing) throw error;
    return existing;
  }
}

export async function updatePull(
  { client }: PullsPlace,
  number: number,
  change: { body: string; state?: 'closed' },
): Promise<void> {
  await client.write('PATCH', `/pulls/${number}`, change, z.unknown());
}

export async function label({ client }: PullsPlace, number: number): Promise<void> {
  await client.write('POST', `/issues/${number}/labels`, { labels: [LABEL] }, z.unknown());
}

export async function branchHead({ client }: PullsPlace, branch: string): Promise<string | undefined> {
  return (await client.find(`/git/ref/heads/${encodePath(branch)}`, refSchema))?.object.sha;
}

export async function createBranch({ client }: PullsPlace, branch: string, commit: string): Promise<void> {
  await client.write('POST', '/git/refs', { ref: `refs/heads/${branch}`, sha: commit }, z.unknown());
}

/**
 * Moves the branch, or with no `to` deletes it. False when it has left `from`. REST cannot make a write depend on a
 * branch's commit, so this looks just before, and after the pause that keeps writes apart.
 */
export async function moveBranch(place: PullsPlace, branch: string, from: string, to?: string): Promise<boolean> {
  /** Nothing while the branch is still at `from`. */
  async function outcome(): Promise<boolean | undefined> {
    const head = await branchHead(place, branch);
    return head === from ? undefined : head === to;
  }
  const path = `/git/refs/heads/${encodePath(branch)}`;
  const body = to === undefined ? undefined : { sha: to, force: true };
  const moved = z.unknown().transform(() => true);
  await place.clock.sleep(SECOND);
  return (await outcome()) ?? place.client.write(body ? 'PATCH' : 'DELETE', path, body, moved, outcome);
}

export function getCommit({ client }: PullsPlace, commit: string): Promise<z.infer<typeof commitSchema>> {
  return client.get(`/git/commits/${commit}`, commitSchema);
}

/** How many commits `head` has that `base` lacks. Unrelated histories count as one. */
export async function commitsAhead({ client }: PullsPlace, base: string, head: string): Promise<number> {
  const comparison = await client.find(`/compare/${base}...${head}`, z.object({ ahead_by: z.int() }), {
    per_page: '1',
  });
  return comparison?.ahead_by ?? 1;
}

export async function createBlob({ client }: PullsPlace, bytes: Buffer): Promise<string> {
  return (await client.write('POST', '/git/blobs', { content: bytes.toString('base64'), encoding: 'base64' }, object))
    .sha;
}

export async function createTree({ client }: PullsPlace, base: string, entries: NewEntry[]): Promise<string> {
  return (await client.write('POST', '/git/trees', { base_tree: base, tree: entries }, object)).sha;
}

/** With no author of its own, GitHub signs it. */
export async function createCommit(
  { client }: PullsPlace,
  commit: { message: string; tree: string; parents: string[] },
): Promise<string> {
  return (await client.write('POST', '/git/commits', commit, object)).sha;
}
