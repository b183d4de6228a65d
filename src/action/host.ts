import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import { systemClock as clock } from '../basics/time.js';
import type { Host } from '../commands/host.js';
import type { Inputs } from '../config/inputs.js';
import { loadSettings } from '../config/load.js';
import { storeName } from '../config/settings.js';
import { githubSite } from '../publish/github/site.js';
import { artifactStore, runStartedAt } from '../stores/artifact.js';
import { TRUSTED_EVENTS } from '../stores/trust.js';
import { runUploads } from '../stores/uploads.js';
import { environmentWith, linesOf, maskNamedSecrets } from './inputs.js';
import { folded, logProgress, note } from './log.js';
import type { Runner } from './runner.js';

/** The parts for a workflow run: state in artifacts, and publishing from the default branch alone. */
export async function actionHost(inputs: Inputs, runner: Runner, variables: Environment): Promise<Host> {
  const { apiUrl, serverUrl, owner, repo, ref, runId, tempDir, workspace: cwd } = runner;
  if (!inputs.dryRun) requireTrustedEvent(runner.event);
  const token = inputs.githubToken;
  if (!token)
    throw new OffpeakError('missing-key', "The input `github-token` is empty. Leave it out to use the run's.");
  const settings = await loadSettings({ root: cwd, inputs });
  maskNamedSecrets(settings, variables);

  const github = { apiUrl, token, owner, repo };
  const site = githubSite({ ...github, serverUrl, stateName: settings.stateName, clock });
  const { isPrivate, defaultBranch } = await site.about();
  const publishes = ref === `refs/heads/${defaultBranch}`;
  const branch = ref.replace(/^refs\/\w+\//, '');
  if (!publishes && branch === defaultBranch && !inputs.dryRun) {
    // Artifacts record only the short name, so this run's state would pass for the branch's.
    throw new OffpeakError('untrusted-event', "This tag has the default branch's name, so only `dry-run` works on it.");
  }
  if (!publishes) note(`Only ${defaultBranch} publishes. This run gives its summary and report.`);

  const env = environmentWith(inputs, variables);
  return {
    settings,
    cwd,
    env,
    clock,
    openStore: async ({ sample }) =>
      artifactStore(
        { github, branch, name: storeName(settings, sample), runId, tempDir, clock },
        folded(runUploads(tempDir)),
      ),
    openSources: async () =>
      (await import('../source/open.js')).openSources({ cwd, env, remote: { token, serverUrl, branch } }),
    stateKeys: linesOf(inputs.stateKey),
    site: publishes ? site : undefined,
    exposed: !isPrivate,
    logged: true,
    rerunSince: runner.attempt > 1 ? await runStartedAt(github, runId) : undefined,
    origin: { name: `${owner}/${repo}`, url: `${serverUrl}/${owner}/${repo}/actions/runs/${runId}` },
    onProgress: logProgress,
    signal: cancellation(),
  };
}

function requireTrustedEvent(event: string): void {
  if (TRUSTED_EVENTS.includes(event)) return;
  throw new OffpeakError(
    'untrusted-event',
    `Offpeak spends and keeps state only on ${TRUSTED_EVENTS.join(', ')} events. On ${event}, set \`dry-run: true\`.`,
  );
}

/** A cancelled job gets SIGINT, and a few seconds in which to save. */
function cancellation(): AbortSignal {
  const stop = new AbortController();
  process.on('SIGINT', () => stop.abort());
  return stop.signal;
}
