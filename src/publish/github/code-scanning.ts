import { gzipSync } from 'node:zlib';
import * as z from 'zod';
import { OffpeakError } from '../../basics/errors.js';
import { digest } from '../../basics/hash.js';
import { clip, count, oneLine } from '../../basics/plain-text.js';
import { SECOND } from '../../basics/time.js';
import { openFindings } from '../../findings/life-cycle.js';
import { categoryOf, TOOL, toSarif } from '../sarif.js';
import { GitHubError } from './failure.js';
import type { Run } from './run.js';

/** GitHub shows no more than this of one upload. */
const MOST_RESULTS = 5000;
/** Before each look at how an upload has fared. */
const PAUSES = [SECOND, 3 * SECOND, 6 * SECOND];

const FORGOTTEN =
  'Code scanning has open alerts that the state does not know of. This upload closes those that have not been found ' +
  'again, although they may not be fixed. Submit once with `all: true` to look for them.';

const alertSchema = z.object({ most_recent_instance: z.object({ category: z.string().optional() }) });
const statusSchema = z.object({ processing_status: z.string().optional(), errors: z.array(z.string()).nullish() });

/** Uploads every open security finding when the set has changed: GitHub closes the alerts that an upload lacks. */
export async function ensureAlerts(run: Run, defaultBranch: string): Promise<void> {
  const { posted, result } = run;
  // An unsure finding belongs on the dashboard. One that may not be shown there would otherwise be seen by nobody.
  const findings = openFindings(run.records.book).filter(
    ({ security, status }) => security && (status === 'open' || !run.disclose),
  );
  // A clean bill of health is due only once something has been reviewed.
  const isDue = findings.length > 0 || posted.sarif !== undefined || (run.scanning && run.overview.spend !== undefined);
  if (!isDue) return;
  const log = JSON.stringify(toSarif(findings.slice(0, MOST_RESULTS), run.stateName));
  const contents = digest(log);
  if (contents === posted.sarif) return;

  // Undisclosed findings have no issue to be restored from, so alerts may be all that is left of them.
  if (posted.sarif === undefined && !run.disclose && (await hasOpenAlerts(run))) {
    if (findings.length === 0) return;
    result.warnings.push(FORGOTTEN);
  }
  if (findings.length > MOST_RESULTS) {
    result.warnings.push(`Code scanning takes the worst ${count(MOST_RESULTS, 'finding')} of ${findings.length}.`);
  }
  if (run.dry) {
    result.wouldPublish.push(`Upload ${count(findings.length, 'security finding')} to code scanning`);
    return;
  }
  const upload = {
    commit_sha: await run.tip(),
    ref: `refs/heads/${defaultBranch}`,
    sarif: gzipSync(log).toString('base64'),
  };
  // A second upload for one commit and category replaces the first.
  const { id } = await run.client.write('POST', '/code-scanning/sarifs', upload, z.object({ id: z.string() }));
  await checkProcessed(run, id);
  posted.sarif = contents;
}

async function hasOpenAlerts({ client, stateName }: Run): Promise<boolean> {
  try {
    const alerts = await client.list('/code-scanning/alerts', alertSchema, { tool_name: TOOL, state: 'open' });
    return alerts.some((alert) => alert.most_recent_instance.category?.replace(/\/$/, '') === categoryOf(stateName));
  } catch (error) {
    // 404 means that nothing was ever uploaded. After a 403, the upload names the permission that it needs.
    if (error instanceof GitHubError && [403, 404].includes(error.status)) return false;
    throw error;
  }
}

/** GitHub accepts an upload first and reads it later. One that it has not turned down within a few seconds is trusted. */
async function checkProcessed({ client, clock }: Run, id: string): Promise<void> {
  for (const pause of PAUSES) {
    await clock.sleep(pause);
    const status = await client.find(`/code-scanning/sarifs/${encodeURIComponent(id)}`, statusSchema);
    if (status?.processing_status === 'complete') return;
    if (status?.processing_status !== 'failed') continue;
    const why = clip(oneLine(status.errors?.join('; ') ?? 'no reason given'), 500);
    throw new OffpeakError(
      'github-failed',
      `Code scanning turned the upload down (${why}). The next collect tries again.`,
    );
  }
}
