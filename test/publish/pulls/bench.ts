// A repository on the GitHub stand-in, and runs that publish proposals to it from its own folder or a checkout.
import { onTestFinished } from 'vitest';
import { addProposal, type Proposal, proposalsSchema } from '../../../src/jobs/proposal.js';
import { createGitHub } from '../../../src/publish/github/client.js';
import { ensurePulls } from '../../../src/publish/pulls/ensure.js';
import { observePulls } from '../../../src/publish/pulls/observe.js';
import { pullsPostedSchema } from '../../../src/publish/pulls/posted.js';
import { openSources } from '../../../src/source/open.js';
import { createRepository, type FileContent } from '../../support/git.js';
import { gitData } from '../../support/git-data.js';
import { GITHUB, githubStandIn, githubWrites } from '../../support/github.js';
import { startServer } from '../../support/http.js';

export const BRANCH = 'offpeak/docs';
export const COMMENT = '/** Words. */\n';

export async function pullsBench(files: Record<string, FileContent> = { 'a.ts': 'a\n', 'b.ts': 'b\n', 'c.ts': 'c\n' }) {
  const repo = createRepository();
  repo.commit(files);
  const data = gitData(repo);
  const github = githubStandIn(data);
  const server = await startServer([github.service, data.service]);
  onTestFinished(server.close);
  const clock = { now: () => 0, sleep: async () => {} };

  const bench = {
    repo,
    github,
    server,
    head: (name = BRANCH) => data.branch(name),
    proposals: proposalsSchema.parse({}),
    posted: pullsPostedSchema.parse([]),
    loseState() {
      bench.proposals = proposalsSchema.parse({});
      bench.posted = [];
    },
    /** A comment at the top of the file as it is now, unless `fields` say otherwise. */
    propose(path: string, fields: Partial<Proposal> = {}) {
      return addProposal(bench.proposals, {
        job: 'docs',
        path,
        mode: '100644',
        ...(!fields.change && { base: repo.git(['rev-parse', `main:${path}`]) }),
        change: { splices: [{ start: 0, end: 0, bytes: btoa(COMMENT) }] },
        proof: 'Proven',
        notes: [],
        fingerprints: [path],
        createdAt: 0,
        ...fields,
      });
    },
    async run({ dry = false, stateName = 'offpeak-state', cwd = repo.root } = {}) {
      const remote = cwd === repo.root ? undefined : { ...GITHUB, branch: 'main' };
      const sources = await openSources({ cwd, env: process.env, remote });
      const client = createGitHub({ ...GITHUB, apiUrl: server.origin, clock });
      const place = {
        ...GITHUB,
        client,
        stateName,
        clock,
        defaultBranch: async () => 'main',
        sources: async () => sources,
      };
      bench.proposals = proposalsSchema.parse(JSON.parse(JSON.stringify(bench.proposals)));
      bench.posted = pullsPostedSchema.parse(JSON.parse(JSON.stringify(bench.posted)));
      const { proposals, posted } = bench;
      server.calls.length = 0;
      await observePulls(place, proposals, posted);
      const result = await ensurePulls(place, { proposals, posted, tip: sources.repository.tip, dry });
      await sources.repository.close();
      return { ...result, writes: githubWrites(server.calls) };
    },
    /** What the branch's pull request would change. */
    changed: (name = BRANCH) => repo.git(['diff', '--name-only', `main...${name}`]).split('\n'),
    read: (path: string, name = BRANCH) => repo.git(['show', `${name}:${path}`]),
    states: () => github.pulls().map(({ state }) => state),
    /** A person's commit on our branch. */
    push(changes: Record<string, FileContent>, { amend = false } = {}) {
      repo.git(['checkout', '-q', BRANCH]);
      repo.commit(changes);
      if (amend) {
        repo.git(['reset', '-q', '--soft', 'HEAD~']);
        repo.git(['commit', '-q', '--amend', '--no-edit']);
      }
      repo.git(['checkout', '-q', 'main']);
      return data.branch(BRANCH);
    },
    squashMerge() {
      repo.git(['merge', '-q', '--squash', BRANCH]);
      repo.commit({});
      github.merge(github.pulls().at(-1) ?? github.all[0]);
    },
  };
  return bench;
}
