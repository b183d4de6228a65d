// A stand-in for one repository on GitHub: issues, labels, comments, pull requests and code scanning.
// It refuses what GitHub refuses: a wrong token, a missing permission, long text, a second pull request.
import { gunzipSync } from 'node:zlib';
import { type Call, type Response, routes, type Service } from './http.js';

export const GITHUB = {
  owner: 'acme',
  repo: 'app',
  token: 'stand-in-github-token',
  serverUrl: 'http://github.localhost',
};
export const BOT = { login: 'github-actions[bot]', type: 'Bot' };
export const MAINTAINER = { login: 'maintainer', type: 'User' };
export const STRANGER = { login: 'stranger', type: 'User' };

const ROOT = `/repos/${GITHUB.owner}/${GITHUB.repo}`;
const HOME = `${GITHUB.serverUrl}/${GITHUB.owner}/${GITHUB.repo}`;
const SCOPES = {
  issues: 'issues',
  labels: 'issues',
  pulls: 'pull-requests',
  git: 'contents',
  'code-scanning': 'security-events',
};

type User = typeof BOT;

export interface StoredIssue {
  number: number;
  title: string;
  body: string | null;
  user: User;
  labels: string[];
  state: 'open' | 'closed';
  stateReason: string | null;
  closedBy: User | null;
  updatedAt: number;
  comments: { id: number; body: string; user: User }[];
  pull?: { head: string; base: string; mergedAt: number | null };
  gone?: 'deleted' | 'transferred';
}

export interface GitHubStandInOptions {
  now?: () => number;
  /** A branch's commit, or nothing when there is no such branch. Without it every branch exists. */
  branch?: (name: string) => string | undefined;
  /** Whether `head` has commits that `base` lacks. */
  isAhead?: (base: string, head: string) => boolean;
}

const refuse = (status: number, message: string): Response => ({ status, body: { message } });
const invalid = (message: string, code = 'custom'): Response => ({
  status: 422,
  body: { message: 'Validation Failed', errors: [{ code, message }] },
});
const iso = (time: number) => new Date(time).toISOString().replace(/\.\d+/, '');

function checkText({ title, body }: { title?: string; body?: string }) {
  if (title !== undefined && !title.trim()) return invalid('title cannot be blank');
  if (title && title.length > 256) return invalid('title is too long (maximum is 256 characters)');
  if (body && body.length > 65_536) return invalid('body is too long (maximum is 65536 characters)');
}

/** One page of a list, linked to the next as GitHub does it. */
export function pageOf(items: unknown[], { url }: Call): Response {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
  const start = (Number(url.searchParams.get('page') ?? 1) - 1) * size;
  const next = new URL(url);
  next.searchParams.set('page', String(start / size + 2));
  const headers = start + size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
  return { body: items.slice(start, start + size), headers };
}

/** Put its `service` first: it checks the token and permissions for every route of the repository. */
export function githubStandIn({
  now = Date.now,
  branch = () => '0'.repeat(40),
  isAhead = () => true,
}: GitHubStandInOptions = {}) {
  const all: StoredIssue[] = [];
  const labels = new Map<string, { color: string; description?: string }>();
  const sarifs: { commit: string; ref: string; sarif: ReturnType<typeof JSON.parse> }[] = [];
  /** Change these as a test goes. `denied` holds permissions, such as `issues`, that are read-only. */
  const settings = {
    isPrivate: true,
    hasIssues: true,
    allowPulls: true,
    codeScanning: true,
    denied: new Set<string>(),
  };
  let commentIds = 0;

  function open(fields: Partial<StoredIssue> & { title: string }) {
    const issue: StoredIssue = {
      number: all.length + 1,
      body: null,
      user: BOT,
      labels: [],
      state: 'open',
      stateReason: null,
      closedBy: null,
      updatedAt: now(),
      comments: [],
      ...fields,
    };
    setLabels(issue, issue.labels);
    all.push(issue);
    return issue;
  }

  function setLabels(issue: StoredIssue, names: string[]) {
    for (const name of names) if (!labels.has(name)) labels.set(name, { color: 'ededed' });
    Object.assign(issue, { labels: [...new Set(names)], updatedAt: now() });
    return { body: issue.labels.map((name) => ({ name })) };
  }

  function setState(issue: StoredIssue, state: string, reason: string | null | undefined, by: User) {
    if (state === issue.state) return;
    const closing = { stateReason: issue.pull ? null : (reason ?? 'completed'), closedBy: by };
    Object.assign(
      issue,
      { state, updatedAt: now() },
      state === 'closed' ? closing : { stateReason: 'reopened', closedBy: null },
    );
  }

  function view(issue: StoredIssue) {
    const { number, title, body, user, state, pull } = issue;
    const merged = { merged_at: pull?.mergedAt ? iso(pull.mergedAt) : null };
    return {
      number,
      title,
      body,
      user,
      state,
      html_url: `${HOME}/${pull ? 'pull' : 'issues'}/${number}`,
      author_association: user === MAINTAINER ? 'MEMBER' : 'NONE',
      labels: issue.labels.map((name) => ({ name })),
      state_reason: issue.stateReason,
      closed_by: issue.closedBy,
      updated_at: iso(issue.updatedAt),
      ...(pull && { pull_request: merged }),
    };
  }

  function pullView(issue: StoredIssue) {
    const { head = '', base } = issue.pull ?? {};
    const { pull_request, state_reason: _, ...shared } = view(issue);
    const repo = { id: 1, full_name: `${GITHUB.owner}/${GITHUB.repo}` };
    const sha = branch(head) ?? '0'.repeat(40);
    return {
      ...shared,
      ...pull_request,
      head: { ref: head, label: `${GITHUB.owner}:${head}`, sha, repo },
      base: { ref: base, repo },
    };
  }

  function matching({ url }: Call) {
    const { state = 'open', labels: wanted, since, head, direction } = Object.fromEntries(url.searchParams);
    const found = all
      .filter((issue) => !issue.gone && [issue.state, 'all'].includes(state))
      .filter((issue) => (wanted?.split(',') ?? []).every((name) => issue.labels.includes(name)))
      .filter((issue) => !since || issue.updatedAt >= Date.parse(since))
      .filter((issue) => !head?.includes(':') || `${GITHUB.owner}:${issue.pull?.head}` === head);
    return direction === 'asc' ? found : found.reverse();
  }

  function onIssue(handle: (issue: StoredIssue, call: Call, name: string) => Response) {
    return (call: Call, number: string, name: string): Response => {
      const issue = all[Number(number) - 1];
      if (!issue || (call.line.includes('/pulls/') && !issue.pull)) return refuse(404, 'Not Found');
      if (!issue.pull && !settings.hasIssues) return refuse(410, 'Issues are disabled for this repo');
      if (issue.gone === 'deleted') return refuse(410, 'This issue was deleted');
      if (issue.gone)
        return { status: 301, headers: { location: `${call.url.origin}/repositories/2/issues/${number}` } };
      return handle(issue, call, name);
    };
  }

  function edit(issue: StoredIssue, call: Call) {
    const { title = issue.title, body = issue.body, state, state_reason, labels: names } = call.json();
    if (state_reason && !['completed', 'not_planned', 'duplicate', 'reopened'].includes(state_reason))
      return invalid('state_reason');
    const problem = checkText({ title, body });
    if (problem) return problem;
    if (state) setState(issue, state, state_reason, BOT);
    if (names) setLabels(issue, names);
    Object.assign(issue, { title, body, updatedAt: now() });
    return { body: call.line.includes('/pulls/') ? pullView(issue) : view(issue) };
  }

  function openIssue(call: Call) {
    const { title = '', body = null, labels: names = [] } = call.json();
    if (!settings.hasIssues) return refuse(410, 'Issues are disabled for this repo');
    return checkText({ title, body }) ?? { status: 201, body: view(open({ title, body, labels: names })) };
  }

  function openPull(call: Call) {
    const { title = '', body = null, base } = call.json();
    const head = call.json().head.replace(`${GITHUB.owner}:`, '');
    if (!settings.allowPulls) return refuse(403, 'GitHub Actions is not permitted to create or approve pull requests.');
    if (!branch(head) || !branch(base)) return invalid('head or base is invalid', 'invalid');
    if (all.some((other) => other.state === 'open' && other.pull?.head === head))
      return invalid(`A pull request already exists for ${GITHUB.owner}:${head}.`);
    if (!isAhead(base, head)) return invalid(`No commits between ${base} and ${head}`);
    return (
      checkText({ title, body }) ?? {
        status: 201,
        body: pullView(open({ title, body, pull: { head, base, mergedAt: null } })),
      }
    );
  }

  function addLabel(call: Call) {
    const { name, color = 'ededed', description } = call.json();
    if (labels.has(name)) return invalid('name', 'already_exists');
    if (name.length > 50 || !/^[0-9a-f]{6}$/i.test(color) || description?.length > 100)
      return invalid('label', 'invalid');
    labels.set(name, { color, description });
    return { status: 201, body: { name, color, description } };
  }

  function comment(issue: StoredIssue, call: Call) {
    const added = { id: ++commentIds, body: call.json().body, user: BOT };
    const problem = checkText(added);
    if (!problem) issue.comments.push(added);
    return problem ?? { status: 201, body: added };
  }

  function upload(call: Call) {
    const { commit_sha, ref, sarif } = call.json();
    if (!settings.codeScanning)
      return refuse(403, 'Code Security must be enabled for this repository to use code scanning.');
    if (!/^[0-9a-f]{40}$/.test(commit_sha) || !/^refs\/(heads|tags|pull)\//.test(ref))
      return invalid('commit_sha or ref');
    sarifs.push({ commit: commit_sha, ref, sarif: JSON.parse(String(gunzipSync(Buffer.from(sarif, 'base64')))) });
    return { status: 202, body: { id: String(sarifs.length) } };
  }

  /** Those of each category's last upload. */
  function openAlerts(call: Call) {
    const latest = new Map(sarifs.map(({ sarif }) => [sarif.runs[0].automationDetails.id.slice(0, -1), sarif.runs[0]]));
    const alerts = [...latest].flatMap(([category, { results }]) =>
      results.map(() => ({ most_recent_instance: { category } })),
    );
    return sarifs.length > 0 ? pageOf(alerts, call) : refuse(404, 'no analysis found');
  }

  const table = routes({
    [`GET ${ROOT}`]: () => ({
      body: {
        id: 1,
        private: settings.isPrivate,
        default_branch: 'main',
        has_issues: settings.hasIssues,
        html_url: HOME,
      },
    }),
    [`GET ${ROOT}/labels`]: (call) =>
      pageOf(
        [...labels].map(([name, rest]) => ({ name, ...rest })),
        call,
      ),
    [`GET ${ROOT}/labels/(.+)`]: (_, name) =>
      labels.has(name) ? { body: { name, ...labels.get(name) } } : refuse(404, 'Not Found'),
    [`POST ${ROOT}/labels`]: addLabel,
    [`GET ${ROOT}/issues`]: (call) =>
      pageOf(
        matching(call)
          .filter(({ pull }) => pull || settings.hasIssues)
          .map(view),
        call,
      ),
    [`POST ${ROOT}/issues`]: openIssue,
    [`GET ${ROOT}/issues/(\\d+)`]: onIssue((issue) => ({ body: view(issue) })),
    [`PATCH ${ROOT}/(?:issues|pulls)/(\\d+)`]: onIssue(edit),
    [`GET ${ROOT}/issues/(\\d+)/comments`]: onIssue((issue, call) => pageOf(issue.comments, call)),
    [`POST ${ROOT}/issues/(\\d+)/comments`]: onIssue(comment),
    [`POST ${ROOT}/issues/(\\d+)/labels`]: onIssue((issue, call) =>
      setLabels(issue, [...issue.labels, ...call.json().labels]),
    ),
    [`DELETE ${ROOT}/issues/(\\d+)/labels/(.+)`]: onIssue((issue, _, name) =>
      issue.labels.includes(name)
        ? setLabels(
            issue,
            issue.labels.filter((label) => label !== name),
          )
        : refuse(404, 'Label does not exist'),
    ),
    [`GET ${ROOT}/pulls`]: (call) =>
      pageOf(
        matching(call)
          .filter(({ pull }) => pull)
          .map(pullView),
        call,
      ),
    [`POST ${ROOT}/pulls`]: openPull,
    [`GET ${ROOT}/pulls/(\\d+)`]: onIssue((issue) => ({ body: pullView(issue) })),
    [`POST ${ROOT}/code-scanning/sarifs`]: upload,
    [`GET ${ROOT}/code-scanning/sarifs/\\d+`]: () => ({ body: { processing_status: 'complete' } }),
    [`GET ${ROOT}/code-scanning/alerts`]: openAlerts,
    'GET /repositories/2/issues/(\\d+)': (_, number) => ({
      body: { ...view(all[Number(number) - 1]), html_url: `${GITHUB.serverUrl}/acme/other/issues/${number}` },
    }),
  });

  const service: Service = (call) => {
    if (!call.url.pathname.startsWith(ROOT)) return table(call);
    if (call.headers.authorization?.split(' ')[1] !== GITHUB.token) return refuse(401, 'Bad credentials');
    const [, family, number] = call.url.pathname.slice(ROOT.length).split('/');
    const scope = all[Number(number) - 1]?.pull ? 'pull-requests' : SCOPES[family as keyof typeof SCOPES];
    if (call.method !== 'GET' && settings.denied.has(scope))
      return refuse(403, 'Resource not accessible by integration');
    return table(call);
  };

  const present = () => all.filter(({ gone }) => !gone);
  return {
    service,
    settings,
    labels,
    sarifs,
    /** Issues and pull requests, by number less one. */
    all,
    /** Findings' issues: what the bot opened, but for dashboards and pull requests. */
    issues: () =>
      present().filter((issue) => !issue.pull && issue.user === BOT && !issue.labels.includes('offpeak:dashboard')),
    dashboards: () => present().filter((issue) => issue.labels.includes('offpeak:dashboard')),
    pulls: () => all.filter((issue) => issue.pull),
    /** All that a visitor can read. */
    text: () =>
      all.flatMap(({ title, body, comments }) => [title, body, ...comments.map((entry) => entry.body)]).join('\n'),
    open,
    /** What a maintainer does. `merge` only marks the pull request: move the branch yourself. */
    close: (issue: StoredIssue, reason?: string) => setState(issue, 'closed', reason, MAINTAINER),
    reopen: (issue: StoredIssue) => setState(issue, 'open', null, MAINTAINER),
    merge(issue: StoredIssue) {
      if (issue.pull) issue.pull.mergedAt = now();
      setState(issue, 'closed', null, MAINTAINER);
    },
  };
}

/** The calls that wrote to the repository, such as `POST /issues`. */
export function githubWrites(calls: Call[]) {
  return calls
    .filter(({ method, url }) => method !== 'GET' && url.pathname.startsWith(ROOT))
    .map(({ line }) => line.replace(ROOT, ''));
}
