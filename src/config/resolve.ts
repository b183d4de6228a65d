import { OffpeakError } from '../basics/errors.js';
import { didYouMean } from '../basics/nearest.js';
import { clip, oneLine } from '../basics/plain-text.js';
import type { Inputs } from './inputs.js';
import { resolveJobs } from './resolve-jobs.js';
import { BUILT_IN_NAMES, type Config } from './schema.js';
import { camelKeys } from './section.js';
import { DEFAULT_STATE_NAME, type ModelSettings, type NotifySettings, type Settings } from './settings.js';

function chooseJobs(config: Config, inputs: Inputs, available: string[]): string[] {
  const configured = Object.keys(config.jobs ?? {});
  if (!inputs.jobs?.length) return configured.length > 0 ? configured : ['review'];
  const unknown = inputs.jobs.find((name) => !available.includes(name));
  if (unknown === undefined) return [...new Set(inputs.jobs)];
  if (BUILT_IN_NAMES.includes(unknown)) {
    const key = unknown === 'refactor' ? 'description' : 'allow';
    throw new OffpeakError('bad-option', `The job \`${unknown}\` needs \`jobs.${unknown}.${key}\` in the config file.`);
  }
  const all = [...new Set([...BUILT_IN_NAMES, ...available])];
  const name = clip(oneLine(unknown), 60);
  throw new OffpeakError(
    'bad-option',
    `There is no job \`${name}\`.${didYouMean(unknown, all)} The jobs are ${all.join(', ')}.`,
  );
}

function resolveModels(models: Config['models'] = {}): Map<string, ModelSettings> {
  return new Map(
    Object.entries(models).map(([name, { price, ...model }]) => [
      name,
      { ...camelKeys(model), ...(price && { price: { input: 0, output: 0, ...camelKeys(price) } }) },
    ]),
  );
}

function resolveNotify(notify: Config['notify'] = []): NotifySettings[] {
  return notify
    .map(camelKeys)
    .map(({ slackUrlEnv, webhookUrlEnv = '', secretEnv = '' }) =>
      slackUrlEnv ? { slackUrlEnv } : { webhookUrlEnv, secretEnv },
    );
}

/** Inputs win over the config, and the config over the defaults. */
export function resolveSettings(config: Config, inputs: Inputs): Settings {
  const jobs = resolveJobs(config, inputs);
  // Of `since` and `all`, the one given as an input also overrides the other in the config.
  const range = inputs.since !== undefined || inputs.all ? inputs : { ...config, all: inputs.all ?? config.all };
  return {
    chosen: chooseJobs(config, inputs, [...jobs.keys()]),
    jobs,
    provider: inputs.provider ?? config.provider,
    overrides: camelKeys({ provider: inputs.provider, model: inputs.model }),
    models: resolveModels(config.models),
    since: range.since,
    all: range.all ?? false,
    limit: inputs.limit ?? config.limit,
    maxCost: inputs.maxCost ?? config['max-cost'] ?? 5,
    maxBatchSize: config['max-batch-size'] ?? 1000,
    cache: config.cache ?? '5m',
    disclose: config.disclose,
    notify: resolveNotify(config.notify),
    stateName: inputs.stateName ?? config['state-name'] ?? DEFAULT_STATE_NAME,
  };
}
