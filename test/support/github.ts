// A stand-in for one repository on GitHub: issues, labels, comments, pull requests and code scanning.
// It refuses what GitHub refuses: a wrong token, a missing permission, long text, a second pull request.
import { codeScanning } from './code-scanning.js';
import { labelRoutes } from './github-labels.js';
import { checkText, invalid, pageOf, refuse } from './github-replies.js';
import { type Call, type Response, routes, type Service } from './http.js';

export const GITHUB = {
  owner: 'acme',
  repo: 'app',
  token: 'stand-in-github-token',
  serverUrl: 'http://github.localhost',
};
const BOT = { login: 'github-actions[bot]', type: 'Bot' };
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

const iso = (time: number) => new Date(time).toISOString().replace(/\.\d+/, '');

/** Put its `service` first: it checks the token and permissions for every route of the repository. */
export function githubStandIn({
  now = Date.now,
  branch = () => '0'.repeat(40),
  isAhead = () => true,
}: GitHubStandInOptions = {}) {
  const all: StoredIssue[] = [];
  const labels = new Map<string, { color: string; description?: string }>();
  /** Change these as a test goes. `denied` holds permissions, such as `issues`, that are read-only. */
  const settings = {
    isPrivate: true,
    hasIssues: true,
    allowPulls: true,
    codeScanning: true,
    denied: new Set<string>(),
  };
  const scanning = codeScanning(ROOT, settings);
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

  function comment(issue: StoredIssue, call: Call) {
    const added = { id: ++commentIds, body: call.json().body, user: BOT };
    const problem = checkText(added);
    if (!problem) issue.comments.push(added);
    return problem ?? { status: 201, body: added };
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
    ...labelRoutes(ROOT, labels),
    ...scanning.routes,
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
    sarifs: scanning.sarifs,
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
