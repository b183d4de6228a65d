import * as z from 'zod';
import { MINUTE } from '../../basics/time.js';
import type { Records } from '../../jobs/records.js';
import { ensureDashboard } from '../dashboard/ensure.js';
import { ensureIssues } from '../issues/ensure.js';
import { observeIssues, type Seen } from '../issues/observe.js';
import { homeOf } from '../links.js';
import type { Posted } from '../posted.js';
import type { Pull } from '../pulls/api.js';
import { ensurePulls } from '../pulls/ensure.js';
import { observePulls } from '../pulls/observe.js';
import type { Publication, Published, Site } from '../site.js';
import { createGitHub } from './client.js';
import { ensureAlerts } from './code-scanning.js';
import { GitHubError, ISSUES_DISABLED } from './failure.js';
import { labelMaker } from './labels.js';
import { isRateLimit, noteFailure, noteIssuesFailure } from './outcome.js';
import type { Run, Target } from './run.js';
import type { GitHubOptions } from './transport.js';

/** How long what `observe` read is good for. A collect may wait hours before it publishes. */
const FRESH = 2 * MINUTE;

const repositorySchema = z.object({
  private: z.boolean(),
  default_branch: z.string(),
  has_issues: z.boolean().default(true),
});

export interface SiteOptions extends GitHubOptions {
  serverUrl: string;
  stateName: string;
}

export function githubSite(options: SiteOptions): Site {
  const { serverUrl, owner, repo, stateName, clock } = options;
  const client = createGitHub(options);
  const target: Target = { client, home: homeOf(options), stateName, clock, ensureLabels: labelMaker(client) };
  let known: z.infer<typeof repositorySchema> | undefined;
  let observed: { seen: Seen; at: number } | undefined;
  let openPulls: Map<string, Pull | undefined> | undefined;

  async function repository(): Promise<z.infer<typeof repositorySchema>> {
    known ??= await client.get('', repositorySchema);
    return known;
  }
  const defaultBranch = async (): Promise<string> => (await repository()).default_branch;
  const pullsPlace = { client, serverUrl, owner, repo, stateName, clock, defaultBranch };

  async function readIssues(records: Records, posted: Posted): Promise<Seen> {
    if (!(await repository()).has_issues) throw new GitHubError(ISSUES_DISABLED, { status: 410, detail: '' });
    return observeIssues(target, records.book, posted);
  }

  async function observe(records: Records, posted: Posted): Promise<void> {
    try {
      observed = { seen: await readIssues(records, posted), at: clock.now() };
    } catch (error) {
      // Publishing looks again before it writes, and reports the failure. Paid answers can be collected meanwhile.
      if (!(error instanceof GitHubError)) throw error;
    }
    openPulls = await observePulls(pullsPlace, records.proposals, posted.pulls);
  }

  async function publish(publication: Publication): Promise<Published> {
    const { records, posted, tip, dry, sources, disclose } = publication;
    const result: Published = { issues: [], pullRequests: [], wouldPublish: [], warnings: [] };
    const run: Run = { ...target, ...publication, result };
    const onIssuesFailure = (error: unknown): undefined => void noteIssuesFailure(run, error);
    const fresh = observed && clock.now() - observed.at < FRESH ? observed.seen : undefined;
    observed = undefined;

    const seen = fresh ?? (await readIssues(records, posted).catch(onIssuesFailure));
    if (seen) await ensureIssues(run, seen).catch(onIssuesFailure);
    // Without `disclose`, code scanning is the only place where these findings can be read.
    await defaultBranch()
      .then((branch) => ensureAlerts(run, branch))
      .catch((error) => noteFailure(result, error, disclose));

    const { proposals } = records;
    const pulls = await ensurePulls(
      { ...pullsPlace, sources },
      { proposals, posted: posted.pulls, tip, dry },
      openPulls,
    );
    openPulls = undefined;
    result.pullRequests.push(...pulls.pullRequests);
    result.wouldPublish.push(...pulls.wouldPublish);
    result.warnings.push(...pulls.warnings);
    if (pulls.error) noteFailure(result, pulls.error, isRateLimit(pulls.error));

    if (seen) await ensureDashboard(run, seen, pulls).catch(onIssuesFailure);
    return result;
  }

  return {
    about: async () => ({ isPrivate: (await repository()).private, defaultBranch: await defaultBranch() }),
    observe,
    publish,
  };
}
