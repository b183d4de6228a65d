// A repository, the providers and GitHub on loopback, and the built Action and CLI started as their users start them.
// It runs what is in dist/, which `npm test` builds first.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { artifactsStandIn, type WorkflowRun } from './artifacts.js';
import { createRepository, scratchFolder } from './git.js';
import { gitData } from './git-data.js';
import { GITHUB, githubStandIn } from './github.js';
import { startServer } from './http.js';
import { startNode } from './process.js';
import { providerStandIns } from './providers.js';
import { ACTION_MAIN, outputsIn, stepVariables } from './runner.js';

export const CLI = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.offpeak);

interface StepOptions {
  /** Default: a new run on the schedule. */
  run?: WorkflowRun;
  /** Default: a new checkout, one commit deep. */
  workspace?: string;
  /** Where the Action itself is. */
  source?: string;
  env?: Record<string, string | undefined>;
}

/** A file in which the model finds nothing. */
export const cleanFile = (name: string, step = 1) => ({
  [`src/${name}.ts`]: `export function ${name}(count: number): number {\n  return count + ${step};\n}\n`,
});

export async function createWorld(provider: 'anthropic' | 'openai' = 'anthropic') {
  let shift = 0;
  const now = () => Date.now() + shift;
  const home = scratchFolder();
  const repo = createRepository(now);
  const providers = providerStandIns(now);
  const git = gitData(repo);
  const github = githubStandIn({ now, ...git });
  const artifacts = artifactsStandIn({ now });
  const server = await startServer([github.service, git.service, artifacts.service, ...providers.services]);
  onTestFinished(server.close);
  repo.commit({ 'README.md': '# App\n' }, { hoursAgo: 1000 });

  const addresses = {
    ...providers.env(server.origin),
    GITHUB_API_URL: server.origin,
    GITHUB_SERVER_URL: GITHUB.serverUrl,
  };
  const keyVariable = `${provider.toUpperCase()}_API_KEY`;
  const key = providers.env(server.origin, provider)[keyVariable];

  function node(args: string[], cwd: string, env: Record<string, string | undefined>) {
    const clock = ['--import', new URL('./shift-clock.mjs', import.meta.url).href];
    return startNode([...clock, ...args], cwd, { HOME: home, CLOCK_SHIFT: String(shift), ...addresses, ...env });
  }

  /** One step of a workflow run. */
  function action(inputs: Record<string, string | number | boolean>, options: StepOptions = {}) {
    const { run = artifacts.startRun(), workspace = repo.checkout(), source = '.', env } = options;
    const temp = scratchFolder();
    const started = node([resolve(source, ACTION_MAIN)], workspace, {
      ...stepVariables({ [`${provider}-api-key`]: key, ...inputs }, { run, workspace, temp }),
      ...artifacts.env(server.origin, run),
      ...env,
    });
    const ended = started.then(({ code, stdout, stderr }) => {
      const outputs = outputsIn(temp);
      const summary = readFileSync(join(temp, 'summary'), 'utf8');
      const report = () => JSON.parse(readFileSync(outputs.report, 'utf8'));
      return { code, log: stdout + stderr, outputs, summary, report, run, workspace };
    });
    return Object.assign(ended, { child: started.child, output: started.output });
  }

  /** Ends the batches and collects, an hour apart, until nothing is pending. Returns every collect. */
  async function collectAll(inputs = {}) {
    const collects = [];
    do {
      shift += 3_600_000;
      providers.endBatches();
      collects.push(await action({ mode: 'collect', ...inputs }));
    } while (collects.at(-1).outputs.status === 'pending' && collects.length < 10);
    return collects;
  }

  return {
    action,
    collectAll,
    artifacts,
    repo,
    providers,
    model: providers.model,
    github,
    server,
    key,
    /** For a program: every address, and the key. */
    env: { PATH: process.env.PATH, ...addresses, [keyVariable]: key },
    node,
    passHours(hours: number) {
      shift += hours * 3_600_000;
    },
    /** A file with a defect on line 2, which the model reports from now on. */
    buggyFile(name: string, details = {}) {
      const bug = { path: `src/${name}.ts`, quote: `const newest = ${name}[${name}.length];`, line: 2 };
      providers.model.bugs.push({ ...bug, title: `Reads past the end of ${name}`, ...details });
      return {
        [bug.path]: `export function latest(${name}: string[]) {\n  ${bug.quote}\n  return newest.trim();\n}\n`,
      };
    },
    /** Ends every batch as soon as it is made, until `work` is done. */
    async answering<Result>(work: Promise<Result>) {
      const timer = setInterval(providers.endBatches, 10);
      return work.finally(() => clearInterval(timer));
    },
    /** In the developer's own clone, with the provider's key. */
    cli: (args: string[], { env = {}, cwd = repo.root } = {}) =>
      node([CLI, ...args], cwd, { [keyVariable]: key, ...env }),
  };
}
