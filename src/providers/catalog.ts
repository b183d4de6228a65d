import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import type { ModelSettings, ProviderName, Settings } from '../config/settings.js';
import type { Model } from '../engine/model.js';
import { anthropicLine, openaiLine } from './batch-file.js';
import { buildModel, sandboxModel } from './build-model.js';
import { connectTo, lookUpModel } from './connect.js';
import { vendorOf } from './known-models.js';
import type { Models } from './models.js';
import { judgeRetirement } from './retirement.js';
import { accessTo, type Choice, providerWithKey, type Service, serviceFor, splitAccount } from './service.js';

const DEFAULT_MODELS: Partial<Record<ProviderName, string>> = { anthropic: 'claude-sonnet-5-5', openai: 'gpt-6.2-sol' };
const PROVIDERS = ['anthropic', 'openai', 'azure', 'ollama', 'sandbox'] as const;

export function createModels(
  settings: Pick<Settings, 'provider' | 'models' | 'cache'>,
  env: Environment,
  now: () => number = Date.now,
): Models {
  const usual = settings.provider ?? providerWithKey(env);
  const sample = usual === 'sandbox';
  const built = new Map<string, Model>();

  function choose(name: string, entry: ModelSettings, provider = providerOf(entry.id ?? name, entry, usual)): Choice {
    return { name, id: entry.id ?? name, entry, service: serviceFor(provider, entry, env) };
  }

  const named = sample ? [] : [...settings.models].map(([name, entry]) => choose(name, entry));
  const services = [
    ...PROVIDERS.map((provider) => serviceFor(provider, {}, env)),
    ...named.map(({ service }) => service),
  ];

  function modelOf(key: string, cache: Settings['cache'], pick: () => Choice): Model {
    const model = built.get(key) ?? buildModel(pick(), cache, [...settings.models.keys()]);
    built.set(key, model);
    return model;
  }

  function serviceOf(account: string): Service {
    const service = services.find((candidate) => candidate.account === splitAccount(account).service);
    if (service) return service;
    throw new OffpeakError(
      'missing-key',
      'Work is waiting at a service that `models` no longer names. Put back the entry with the same `base-url` and `api-key-env`.',
    );
  }

  return {
    sample,
    resolve(name = DEFAULT_MODELS[usual]): Model {
      if (sample) return sandboxModel;
      if (name === undefined)
        throw new OffpeakError('unusable-model', `The provider ${usual} has no default model. Set \`model\`.`);
      return modelOf(
        `named ${name}`,
        settings.cache,
        () => named.find((choice) => choice.name === name) ?? choose(name, {}),
      );
    },
    resolveRaw(format, id): Model {
      if (sample) return sandboxModel;
      const speaksIt = (kind: string): boolean => (kind === 'anthropic') === (format === 'anthropic');
      // A ready-made body may ask for the dearest cache, whatever the settings say.
      return modelOf(`${format} ${id}`, '1h', () => {
        const fitting = named.filter((choice) => choice.id === id && speaksIt(choice.service.kind));
        return (
          fitting.find(({ name }) => name === id) ?? fitting[0] ?? choose(id, {}, speaksIt(usual) ? usual : format)
        );
      });
    },
    requireKey(account): void {
      if (account !== 'sandbox') accessTo(serviceOf(account), env);
    },
    nameOf(account): string {
      const { service } = splitAccount(account);
      const [provider = service, ownPart] = service.split('-');
      const names = named.filter((choice) => choice.service.account === service).map(({ name }) => name);
      return ownPart && names.length > 0 ? names.join('/') : provider;
    },
    connect: async (account) => connectTo(serviceOf(account), env, splitAccount(account).window),
    async check({ account, id }): Promise<string | undefined> {
      const service = serviceOf(account);
      if (service.kind !== 'anthropic' && service.kind !== 'openai') return undefined;
      return judgeRetirement(service.kind, id, await lookUpModel(service, env, id), now());
    },
    line: (_account, request) =>
      request.endpoint.endsWith('/messages') ? anthropicLine(request) : openaiLine(request),
  };
}

function providerOf(id: string, entry: ModelSettings, usual: ProviderName): ProviderName {
  if (entry.provider) return entry.provider;
  // A deployment or a local model may be called anything, and whoever chose those wants code to go nowhere else.
  if (usual === 'azure' || usual === 'ollama') return usual;
  return vendorOf(id) ?? (entry.baseUrl ? 'openai' : usual);
}
