// GitHub's git database routes, served from a real repository.
import { join } from 'node:path';
import type { createRepository } from './git.js';
import { GITHUB } from './github.js';
import { type Call, type Response, routes } from './http.js';

const ROOT = `/repos/${GITHUB.owner}/${GITHUB.repo}`;
const NOT_FOUND: Response = { status: 404, body: { message: 'Not Found' } };
const invalid = (message: string): Response => ({ status: 422, body: { message } });

/** Give `branch` and `isAhead` to `githubStandIn`, and put `service` after its service. */
export function gitData({ root, git }: Pick<ReturnType<typeof createRepository>, 'root' | 'git'>) {
  function resolve(name: string) {
    try {
      return git(['rev-parse', '--verify', '--quiet', name]);
    } catch {
      return undefined;
    }
  }
  const branch = (name: string) => resolve(`refs/heads/${name}`);
  const ahead = (base: string, head: string) => Number(git(['rev-list', '--count', `${base}..${head}`]));
  const store = (bytes: Buffer) => git(['hash-object', '-w', '--stdin'], { input: bytes });
  const refView = (ref: string, sha: string) => ({ ref, object: { type: 'commit', sha } });

  function createTree(call: Call): Response {
    const { base_tree: base, tree } = call.json();
    const entries = tree as { path: string; mode: string; sha?: string; content?: string }[];
    if (entries.some(({ path }) => path.startsWith('.github/workflows/')))
      return { status: 403, body: { message: 'Resource not accessible by integration' } };
    if (entries.some(({ path }) => /(?:^|\/)(?:\.{0,2}|\.git)(?:\/|$)/.test(path)))
      return invalid('tree.path contains a malformed path component');
    const env = { GIT_INDEX_FILE: join(root, '.git', 'stand-in-index') };
    git(['read-tree', base ?? '--empty'], { env });
    const lines = entries.map(
      ({ path, mode, sha, content = '' }) => `${mode} ${sha ?? store(Buffer.from(content))}\t${path}\0`,
    );
    git(['update-index', '-z', '--index-info'], { env, input: lines.join('') });
    return { status: 201, body: { sha: git(['write-tree'], { env }) } };
  }

  function getCommit(_: Call, sha: string): Response {
    if (!resolve(`${sha}^{commit}`)) return NOT_FOUND;
    const [tree, parents, message] = git(['show', '-s', '--format=%T%x00%P%x00%B', sha]).split('\0');
    const parentIds = parents.split(' ').filter(Boolean);
    return { body: { sha, message, tree: { sha: tree }, parents: parentIds.map((id) => ({ sha: id })) } };
  }

  const service = routes({
    [`GET ${ROOT}/git/ref/heads/(.+)`]: (_, name) => {
      const sha = branch(name);
      return sha ? { body: refView(`refs/heads/${name}`, sha) } : NOT_FOUND;
    },
    [`POST ${ROOT}/git/refs`]: (call) => {
      const { ref, sha } = call.json();
      if (resolve(ref)) return invalid('Reference already exists');
      git(['update-ref', ref, sha]);
      return { status: 201, body: refView(ref, sha) };
    },
    [`PATCH ${ROOT}/git/refs/heads/(.+)`]: (call, name) => {
      const { sha, force } = call.json();
      if (!branch(name)) return invalid('Reference does not exist');
      if (!force && ahead(sha, name) > 0) return invalid('Update is not a fast forward');
      git(['update-ref', `refs/heads/${name}`, sha]);
      return { body: refView(`refs/heads/${name}`, sha) };
    },
    [`DELETE ${ROOT}/git/refs/heads/(.+)`]: (_, name) => {
      if (!branch(name)) return invalid('Reference does not exist');
      git(['update-ref', '-d', `refs/heads/${name}`]);
      return { status: 204 };
    },
    [`POST ${ROOT}/git/blobs`]: (call) => {
      const { content, encoding } = call.json();
      return { status: 201, body: { sha: store(Buffer.from(content, encoding === 'base64' ? encoding : 'utf8')) } };
    },
    [`POST ${ROOT}/git/trees`]: createTree,
    [`POST ${ROOT}/git/commits`]: (call) => {
      const { message, tree, parents } = call.json();
      const options = parents.flatMap((parent: string) => ['-p', parent]);
      return { status: 201, body: { sha: git(['commit-tree', tree, ...options], { input: message }) } };
    },
    [`GET ${ROOT}/git/commits/(\\w+)`]: getCommit,
    [`GET ${ROOT}/compare/(.+)\\.\\.\\.(.+)`]: (_, base, head) => ({ body: { ahead_by: ahead(base, head) } }),
  });
  return { service, branch, isAhead: (base: string, head: string) => ahead(base, head) > 0 };
}
