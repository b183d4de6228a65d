// The commands in this process: a real repository, the real SDKs against stand-ins, state in memory, and a fake clock.
import { onTestFinished } from 'vitest';
import { collect } from '../../src/commands/collect.js';
import type { CollectOptions, Host } from '../../src/commands/host.js';
import { submit } from '../../src/commands/submit.js';
import type { Span, Store } from '../../src/engine/store.js';
import { githubSite } from '../../src/publish/github/site.js';
import type { Report } from '../../src/publish/report.js';
import { openSources } from '../../src/source/open.js';
import { fakeClock } from '../support/clock.js';
import { createRepository } from '../support/git.js';
import { GITHUB, githubStandIn } from '../support/github.js';
import { startServer } from '../support/http.js';
import { providerStandIns } from '../support/providers.js';
import { settingsFrom } from '../support/settings.js';

export const CREATE = /^POST .*\/batches$/;

export async function createStage(provider: 'anthropic' | 'openai' = 'anthropic', start?: number) {
  const clock = fakeClock(start);
  const providers = providerStandIns(clock.now);
  const github = githubStandIn({ now: clock.now });
  const server = await startServer([github.service, ...providers.services]);
  onTestFinished(server.close);
  const repository = createRepository(clock.now);
  repository.commit({ 'README.md': '# App\n' }, { hoursAgo: 100 });

  const shelf = { bytes: undefined as Buffer | undefined, saves: 0, failsFrom: Infinity, limit: Infinity };
  const openStore = async (): Promise<Store> => ({
    afresh: 'To start afresh, empty the shelf.',
    limit: shelf.limit,
    refreshAfter: 7 * 86_400_000,
    load: async () => shelf.bytes,
    async save(bytes) {
      if (shelf.saves >= shelf.failsFrom) throw new Error('The disk is full.');
      Object.assign(shelf, { bytes, saves: shelf.saves + 1 });
    },
    losses: () => stage.losses(),
    close: async () => {},
  });

  const stage = {
    ...{ clock, providers, github, server, repository, shelf, model: providers.model },
    config: {} as object,
    losses: async (): Promise<Span[]> => [],
    keys: [provider] as ('anthropic' | 'openai')[],
    /** For every command. */
    parts: {} as Partial<Host>,

    host(inputs: Record<string, unknown> = {}, parts: Partial<Host> = {}): Host {
      const env = { PATH: process.env.PATH, ...providers.env(server.origin, ...stage.keys) };
      return {
        ...{ env, clock, openStore, cwd: repository.root, stateKeys: [], exposed: false },
        settings: settingsFrom(stage.config, inputs),
        openSources: () => openSources({ cwd: repository.root, env }),
        site: githubSite({ ...GITHUB, apiUrl: server.origin, stateName: 'offpeak-state', clock }),
        ...stage.parts,
        ...parts,
      };
    },
    submit: (inputs = {}, parts: Partial<Host> = {}) => submit(stage.host(inputs, parts)),
    collect: (options: CollectOptions = {}, parts: Partial<Host> = {}) => collect(stage.host({}, parts), options),

    /** Ends the batches and collects, an hour apart, while anything is pending. */
    async drain() {
      const reports: Report[] = [];
      do {
        clock.pass(1);
        providers.endBatches();
        reports.push(await stage.collect());
      } while (reports.at(-1)?.status === 'pending' && reports.length < 20);
      return reports;
    },
    async night(inputs = {}) {
      const reports = [await stage.submit(inputs), ...(await stage.drain())];
      clock.pass(25 - reports.length);
      return reports;
    },

    /** Commits a file for each name. The model finds a defect in those that start with `bug`. */
    write(...names: string[]) {
      const files = names.map((name) => {
        const [path, quote] = [`src/${name}.ts`, `return rows[rows.length].${name};`];
        if (name.startsWith('bug')) providers.model.bugs.push({ path, quote, title: `Reads past the end in ${name}` });
        return [path, `export function ${name}(rows) {\n  ${quote}\n}\n`];
      });
      repository.commit(Object.fromEntries(files));
    },
    /** The files that have an issue. */
    posted: () =>
      github
        .issues()
        .map(({ body }) => /src\/\w+\.ts/.exec(body ?? '')?.[0])
        .sort(),
  };
  return stage;
}
