// Workflow artifacts: the runner's results service, its blob storage, and the REST routes that other runs read by.
import { hash } from 'node:crypto';
import { type Call, type Response, routes } from './http.js';

const DAY = 86_400_000;
const TWIRP = 'POST /twirp/github.actions.results.api.v1.ArtifactService';
const ACTIONS = 'GET /repos/[^/]+/[^/]+/actions';

export interface WorkflowRun {
  id: number;
  attempt: number;
  event: string;
  branch: string;
  fromFork: boolean;
  createdAt: number;
  /** Of the latest attempt. */
  startedAt: number;
  /** `ACTIONS_RUNTIME_TOKEN`. */
  token: string;
}

export interface StoredArtifact {
  id: number;
  run: WorkflowRun;
  name: string;
  bytes: Buffer;
  digest: string;
  createdAt: number;
  expiresAt: number;
}

const toSeconds = (time: number) => `${new Date(time).toISOString().slice(0, 19)}Z`;
const viewOf = ({ id, event, attempt, createdAt, startedAt }: WorkflowRun) => ({
  ...{ id, event, workflow_id: 1, run_attempt: attempt },
  ...{ created_at: toSeconds(createdAt), run_started_at: toSeconds(startedAt) },
});

export function artifactsStandIn({ now = () => Date.now() } = {}) {
  const runs: WorkflowRun[] = [];
  const drafts: { run: WorkflowRun; name: string; expiresAt: number; blocks: Map<string, Buffer>; bytes?: Buffer }[] =
    [];
  let stored: StoredArtifact[] = [];
  // GitHub promises no order of ids, so these fall.
  let lastId = 1_000_000;
  const live = () => stored.filter(({ expiresAt }) => expiresAt > now());

  function put(run: WorkflowRun, name: string, bytes: Buffer, expiresAt = now() + 30 * DAY) {
    const artifact = {
      id: --lastId,
      run,
      name,
      bytes,
      digest: `sha256:${hash('sha256', bytes)}`,
      createdAt: now(),
      expiresAt,
    };
    stored.push(artifact);
    return artifact;
  }

  function remove(isGone: (artifact: StoredArtifact) => boolean = () => true) {
    stored = stored.filter((artifact) => !isGone(artifact));
  }

  function twirp(handle: (run: WorkflowRun, query: Record<string, string>, call: Call) => Response) {
    return (call: Call): Response => {
      const run = runs.find(({ token }) => call.headers.authorization === `Bearer ${token}`);
      return run ? handle(run, call.json(), call) : { status: 401, body: { msg: 'unknown token' } };
    };
  }

  const named = (run: WorkflowRun, name: string) => live().find((each) => each.run === run && each.name === name);
  /** An upload that was never finalised is not listed and cannot be deleted, yet holds its name. */
  const unfinished = new Set<string>();
  const slotOf = (run: WorkflowRun, name: string) => `${run.id} ${run.attempt} ${name}`;
  const notFound = { status: 404, body: { msg: 'not found' } };

  const service = routes({
    [`${TWIRP}/CreateArtifact`]: twirp((run, { name, expires_at: expires }, { url }) => {
      if (named(run, name) || unfinished.has(slotOf(run, name)))
        return { status: 409, body: { msg: 'an artifact with this name already exists' } };
      unfinished.add(slotOf(run, name));
      const draft = drafts.push({ run, name, expiresAt: Date.parse(expires), blocks: new Map() }) - 1;
      return { body: { ok: true, signed_upload_url: `${url.origin}/blobs/drafts/${draft}?sig=x` } };
    }),
    'PUT /blobs/drafts/(\\d+)': ({ url, body }, index) => {
      const draft = drafts[Number(index)];
      const blockId = url.searchParams.get('blockid');
      const listed = () => String(body).match(/(?<=<Latest>)[^<]+/g) ?? [];
      if (blockId) draft.blocks.set(blockId, body);
      else draft.bytes = Buffer.concat(listed().flatMap((id) => draft.blocks.get(id) ?? []));
      return { status: 201 };
    },
    [`${TWIRP}/FinalizeArtifact`]: twirp((run, { name }) => {
      const draft = drafts.findLast((each) => each.run === run && each.name === name);
      if (!draft?.bytes) return notFound;
      unfinished.delete(slotOf(run, name));
      return { body: { ok: true, artifact_id: String(put(run, name, draft.bytes, draft.expiresAt).id) } };
    }),
    [`${TWIRP}/ListArtifacts`]: twirp((run, { name_filter: name }) => {
      const found = [named(run, name) ?? []].flat();
      const ids = { workflow_run_backend_id: `run${run.id}`, workflow_job_run_backend_id: 'job' };
      return { body: { artifacts: found.map(({ id }) => ({ ...ids, database_id: String(id), name, size: '1' })) } };
    }),
    [`${TWIRP}/DeleteArtifact`]: twirp((run, { name }) => {
      const artifact = named(run, name);
      remove((each) => each === artifact);
      return artifact ? { body: { ok: true, artifact_id: String(artifact.id) } } : notFound;
    }),
    [`${ACTIONS}/artifacts`]: ({ url: { searchParams: query } }) => {
      const found = live().filter(({ name }) => name === query.get('name'));
      const size = Number(query.get('per_page') ?? 30);
      const start = (Number(query.get('page') ?? 1) - 1) * size;
      const artifacts = found
        .slice(start, start + size)
        .map(({ id, name, bytes, digest, createdAt, expiresAt, run }) => ({
          ...{ id, name, digest, size_in_bytes: bytes.length, expired: false },
          ...{ created_at: toSeconds(createdAt), expires_at: toSeconds(expiresAt) },
          workflow_run: {
            id: run.id,
            repository_id: 1,
            head_repository_id: run.fromFork ? 2 : 1,
            head_branch: run.branch,
          },
        }));
      return { body: { total_count: found.length, artifacts } };
    },
    [`${ACTIONS}/runs/(\\d+)`]: (_, id) => {
      const run = runs[Number(id) - 1];
      return run ? { body: viewOf(run) } : notFound;
    },
    [`${ACTIONS}/workflows/1/runs`]: ({ url: { searchParams: query } }) => {
      const found = runs.filter(({ branch }) => branch === query.get('branch')).reverse();
      return { body: { total_count: found.length, workflow_runs: found.slice(0, 100).map(viewOf) } };
    },
    [`${ACTIONS}/artifacts/(\\d+)/zip`]: ({ url }, id) => ({
      status: 302,
      headers: { location: `${url.origin}/blobs/stored/${id}` },
    }),
    'GET /blobs/stored/(\\d+)': (_, id) => {
      const artifact = live().find((each) => each.id === Number(id));
      return artifact ? { body: artifact.bytes } : notFound;
    },
  });

  return {
    service,
    live,
    put,
    remove,
    startRun({ event = 'schedule', branch = 'main', fromFork = false } = {}): WorkflowRun {
      const id = runs.length + 1;
      const claims = Buffer.from(JSON.stringify({ scp: `Actions.Results:run${id}:job` })).toString('base64url');
      const token = `e30.${claims}.unsigned`;
      runs.push({ id, attempt: 1, event, branch, fromFork, createdAt: now(), startedAt: now(), token });
      return runs[id - 1];
    },
    /** "Re-run all jobs", which drops the earlier attempt's artifacts. */
    rerun(run: WorkflowRun): WorkflowRun {
      remove((artifact) => artifact.run === run);
      return Object.assign(run, { attempt: run.attempt + 1, startedAt: now() });
    },
    /** What the runner gives a JavaScript action. */
    env: (origin: string, run: WorkflowRun) => ({
      ACTIONS_RESULTS_URL: origin,
      ACTIONS_RUNTIME_TOKEN: run.token,
      GITHUB_RUN_ID: String(run.id),
      GITHUB_RUN_ATTEMPT: String(run.attempt),
      GITHUB_EVENT_NAME: run.event,
    }),
  };
}
