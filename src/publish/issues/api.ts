import * as z from 'zod';
import { LABEL } from '../github/naming.js';
import type { Target } from '../github/run.js';
import { bodyOf, partsOf, type Stamp } from './stamp.js';

const INSIDERS = ['OWNER', 'MEMBER', 'COLLABORATOR'];

const userSchema = z.object({ login: z.string(), type: z.string() }).nullish();

const issueSchema = z
  .object({
    number: z.int().positive(),
    html_url: z.string(),
    title: z.string(),
    body: z.string().nullish(),
    state: z.string(),
    state_reason: z.string().nullish(),
    user: userSchema,
    closed_by: userSchema,
    author_association: z.string().optional(),
    labels: z.array(z.object({ name: z.string() })).default([]),
    updated_at: z.iso.datetime({ offset: true }),
    pull_request: z.object({}).nullish(),
  })
  .transform((issue) => {
    const { user, closed_by: closer, state_reason: stateReason } = issue;
    const parts = partsOf(issue.body ?? '');
    // With a personal token the closer's name tells nothing, so Offpeak stamps an issue as it closes it.
    const isOurClosing =
      parts.stamp?.kind === 'fixed' &&
      (stateReason ?? 'completed') === 'completed' &&
      (!closer || closer.type === 'Bot' || closer.login === user?.login);
    return {
      ...parts,
      number: issue.number,
      url: issue.html_url,
      title: issue.title,
      state: issue.state,
      stateReason,
      closedByPerson: issue.state === 'closed' && !isOurClosing,
      // GitHub ignores the case of a label's name.
      labels: issue.labels.map(({ name }) => name.toLowerCase()),
      updatedAt: Date.parse(issue.updated_at),
      isPull: Boolean(issue.pull_request),
      /** Anyone can paste a marker, and an issue form may add the label. A maintainer may be lending us their token. */
      hasTrustedAuthor: user?.type === 'Bot' || INSIDERS.includes(issue.author_association ?? ''),
    };
  });

export type Issue = z.infer<typeof issueSchema>;

export interface Draft {
  title: string;
  content: string;
  stamp: Stamp;
}

/** Issues and pull requests with our label, newest first. The search API would lag behind. */
export function listIssues({ client }: Target, query: Record<string, string>): Promise<Issue[]> {
  return client.list('/issues', issueSchema, { labels: LABEL, ...query });
}

/** Nothing for an issue that was deleted, or moved to another repository. */
export async function findIssue({ client }: Target, number: number): Promise<Issue | undefined> {
  const issue = await client.find(`/issues/${number}`, issueSchema);
  if (!issue || issue.isPull) return undefined;
  const isAt = (url: string): boolean => issue.url.toLowerCase().endsWith(`${url}/issues/${number}`.toLowerCase());
  if (isAt(`/${client.owner}/${client.repo}`)) return issue;
  // A renamed repository redirects too.
  return isAt((await client.get('', z.object({ html_url: z.string() }))).html_url) ? issue : undefined;
}

export async function createIssue(target: Target, { title, content, stamp }: Draft, labels: string[]): Promise<Issue> {
  await target.ensureLabels(labels);
  const look = async (): Promise<Issue | undefined> => {
    const newest = await target.client.get('/issues', z.array(issueSchema), { per_page: '100' });
    return newest.find(
      (issue) => issue.hasTrustedAuthor && issue.stamp?.content === stamp.content && issue.stamp.shard === stamp.shard,
    );
  };
  return target.client.create('/issues', { title, body: bodyOf(content, stamp), labels }, issueSchema, look);
}

/** Never sends labels, which would replace people's own, nor a title that has not changed, which they may have edited. */
export function editIssue({ client }: Target, issue: Issue, draft: Draft, state?: 'open' | 'closed'): Promise<Issue> {
  const change = {
    ...(draft.stamp.title !== issue.stamp?.title && { title: draft.title }),
    body: bodyOf(draft.content, draft.stamp, issue),
    ...(state && { state, state_reason: state === 'closed' ? 'completed' : 'reopened' }),
  };
  return client.write('PATCH', `/issues/${issue.number}`, change, issueSchema);
}

export async function addLabels(target: Target, { number }: Issue, labels: string[]): Promise<void> {
  await target.ensureLabels(labels);
  await target.client.write('POST', `/issues/${number}/labels`, { labels }, z.unknown());
}

export async function removeLabel({ client }: Target, { number }: Issue, label: string): Promise<void> {
  await client.write('DELETE', `/issues/${number}/labels/${encodeURIComponent(label)}`, undefined, z.unknown());
}
