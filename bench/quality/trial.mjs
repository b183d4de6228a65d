// Reviews one side of a set through the built CLI, in a repository of its own, so that neither side sees the other.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CLI = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).bin.offpeak);
const GIT = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgsign=false'];
/** A batch may take a day, and so may each round after it. */
const WAIT_MINUTES = String(3 * 24 * 60);

function commit(repository, folder) {
  if (existsSync(folder)) cpSync(folder, repository, { recursive: true });
  for (const args of ['init -q', 'add -A -f', 'commit -q --allow-empty --no-verify -m files']) {
    execFileSync('git', [...GIT, ...args.split(' ')], { cwd: repository, stdio: 'pipe' });
  }
}

export function prepare(folder, side, options) {
  const repository = join(folder, 'repository');
  mkdirSync(repository, { recursive: true });
  commit(repository, join(options.set, 'context'));
  commit(repository, join(options.set, side));
  for (const [round, verify] of Object.entries({ without: false, with: true })) {
    const job = { verify, ...(verify && { 'verify-model': options.verifyModel }), effort: options.effort };
    const config = { model: options.model, 'max-cost': options.maxCost / 2, jobs: { [options.job]: job } };
    writeFileSync(join(folder, `${round}.yml`), JSON.stringify(config));
  }

  async function offpeak(round, ...args) {
    const state = ['--config', join(folder, `${round}.yml`), '--state-dir', join(folder, round)];
    const provider = options.provider ? ['--provider', options.provider] : [];
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      [CLI, ...args, ...state, ...provider, '--json'],
      {
        cwd: repository,
        maxBuffer: 1 << 28,
      },
    ).catch((failure) => failure);
    const report = stdout ? JSON.parse(stdout) : { error: { message: stderr } };
    if (report.error) throw new Error(report.error.message);
    return report;
  }

  return {
    plan: () => offpeak('with', 'plan', '--since', 'HEAD~1'),
    /** Both figures come from one batch of first-round answers, read by two copies of the state. */
    async review() {
      const { batchIds } = await offpeak('with', 'submit', '--since', 'HEAD~1');
      if (batchIds.length === 0) throw new Error('The benchmark needs a provider with a batch API.');
      cpSync(join(folder, 'with'), join(folder, 'without'), { recursive: true });
      const reports = {};
      for (const round of ['without', 'with']) {
        reports[round] = await offpeak(round, 'collect', '--wait-minutes', WAIT_MINUTES);
        if (reports[round].status !== 'done')
          throw new Error(`The reviews did not finish. Their state is in ${folder}.`);
      }
      return reports;
    },
  };
}
