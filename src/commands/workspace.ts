import { failureOf } from '../basics/errors.js';
import type { Model } from '../engine/model.js';
import { createModels } from '../providers/catalog.js';
import type { Models } from '../providers/models.js';
import type { Report } from '../publish/report.js';
import type { Site } from '../publish/site.js';
import type { Sources } from '../source/repository.js';
import type { Host } from './host.js';
import { type Keeper, keepState } from './state/keeper.js';

/** What one command works with. */
export interface Workspace {
  host: Host;
  /** Nothing may be sent, saved, run or posted. */
  dry: boolean;
  keeper: Keeper;
  models: Models;
  /** Absent for the sandbox, whose placeholders are never published. */
  site: Site | undefined;
  report: Report;
  sources(): Promise<Sources>;
  /** After a wait, the branch may have moved. */
  forgetTip(): Promise<void>;
  /** Throws for a retired model, and warns of one that soon will be. The provider is asked once a run. */
  checkModel(model: Model): Promise<void>;
  warn(message: string): void;
  close(): Promise<void>;
}

export function warn({ onProgress }: Host, report: Report, message: string): void {
  if (report.warnings.includes(message)) return;
  report.warnings.push(message);
  onProgress?.({ type: 'warning', message });
}

/** The first error is the run's; any later one is a warning. */
export function fail({ host, report }: Pick<Workspace, 'host' | 'report'>, error: unknown): void {
  const failure = failureOf(error);
  report.error ??= failure;
  if (report.error.message !== failure.message) warn(host, report, failure.message);
}

/** Runs a step whose failure should fail the run, but not keep the steps after it from their work. */
export async function attempt(workspace: Workspace, step: () => Promise<unknown>): Promise<boolean> {
  try {
    await step();
    return true;
  } catch (error) {
    fail(workspace, error);
    return false;
  }
}

export async function openWorkspace(host: Host, report: Report, dry: boolean): Promise<Workspace> {
  const { settings, env, clock, stateKeys } = host;
  const models = createModels(settings, env, clock.now);
  report.sample = models.sample;
  const store = await host.openStore({ sample: models.sample, readOnly: dry });
  const keeper = await keepState(store, { stateKeys, clock, readOnly: dry }).catch(async (error: unknown) => {
    await store.close();
    throw error;
  });
  const passed = new Set<Model>();
  let sources: Promise<Sources> | undefined;
  const opened = async (): Promise<Sources | undefined> => sources?.catch(() => undefined);

  return {
    host,
    dry,
    keeper,
    models,
    site: models.sample ? undefined : host.site,
    report,
    sources() {
      sources ??= host.openSources();
      return sources;
    },
    forgetTip: async () => (await opened())?.repository.forgetTip(),
    async checkModel(model): Promise<void> {
      const warning = passed.has(model) ? undefined : await models.check(model);
      passed.add(model);
      if (warning) warn(host, report, warning);
    },
    warn: (message) => warn(host, report, message),
    async close(): Promise<void> {
      await Promise.allSettled([store.close(), opened().then((found) => found?.repository.close())]);
    },
  };
}
