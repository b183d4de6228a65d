import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { openFindings } from '../findings/life-cycle.js';
import type { Publication, Site } from '../publish/site.js';
import type { CollectOptions } from './host.js';
import { overviewOf } from './overview.js';
import type { Workspace } from './workspace.js';

const DEFAULT_POLICY: ReturnType<Publication['policy']> = { issueSeverity: 'high', maxIssues: 10 };

/** Closes findings whose code has gone since it was read, so that they are never posted. */
export async function checkTip({ host, keeper, sources }: Workspace): Promise<void> {
  const { book } = keeper.state.records;
  if (book.findings.length === 0) return;
  const opened = await sources();
  const tip = await opened.repository.tip();
  if (book.tip === tip && !book.unchecked) return;
  const { checkAgainstTip } = await import('../jobs/review/tip.js');
  await checkAgainstTip(book, opened, tip, host.clock.now());
}

/** The user's own jobs need no repository, and have nothing to publish that needs a commit. */
async function tipOrNone({ sources }: Workspace): Promise<string> {
  try {
    return await (await sources()).repository.tip();
  } catch (error) {
    if (error instanceof OffpeakError && error.code === 'no-repository') return '';
    throw error;
  }
}

export async function publishTo(site: Site, workspace: Workspace, outOfCredit: Iterable<string>): Promise<void> {
  const { host, keeper, report, dry } = workspace;
  const { settings } = host;
  const { records, posted } = keeper.state;
  const { issues, pullRequests, wouldPublish, warnings, error } = await site.publish({
    records,
    posted,
    overview: overviewOf(keeper.state, report, [...outOfCredit].map(workspace.models.nameOf)),
    policy(name) {
      const job = settings.jobs.get(name);
      return job && 'maxIssues' in job ? job : DEFAULT_POLICY;
    },
    disclose: settings.disclose ?? (await site.about()).isPrivate,
    scanning: 'security' in records.progress,
    tip: () => tipOrNone(workspace),
    sources: workspace.sources,
    dry,
  });
  Object.assign(report, { issues, pullRequests, wouldPublish });
  for (const warning of warnings) workspace.warn(warning);
  if (error) throw error;
}

/** What `--apply`, `--patch` and `--sarif` ask for. */
export async function writeLocally(workspace: Workspace, { apply, patch, sarif }: CollectOptions): Promise<void> {
  const { host, keeper, report, site, sources } = workspace;
  const { proposals } = keeper.state.records;
  if (sarif !== undefined) await writeSarif(workspace, sarif);
  if (apply || patch !== undefined) {
    const { applyProposals, writePatch } = await import('../publish/work-tree.js');
    const written = [
      patch !== undefined && (await writePatch(proposals, await sources(), resolve(host.cwd, patch))),
      apply && (await applyProposals(proposals, await sources())),
    ];
    for (const { files, warnings } of written.flatMap((result) => result || [])) {
      report.files.push(...files);
      for (const warning of warnings) workspace.warn(warning);
    }
  }
  // With a site, publishing does this, and knows what was merged.
  if (site || proposals.open.length === 0) return;
  const { dropOutdated } = await import('../publish/changes.js');
  await dropOutdated(proposals, await sources());
}

async function writeSarif({ host, keeper, report }: Workspace, file: string): Promise<void> {
  const { toSarif } = await import('../publish/sarif.js');
  const findings = openFindings(keeper.state.records.book).filter(({ security }) => security);
  const path = resolve(host.cwd, file);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, `${JSON.stringify(toSarif(findings, host.settings.stateName), null, 2)}\n`);
  } catch (cause) {
    throw new OffpeakError('output-failed', `Cannot write ${file}: ${messageOf(cause)}. Choose another path.`, {
      cause,
    });
  }
  report.files.push(file);
}
