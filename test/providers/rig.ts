// One provider's stand-in on loopback, reached the way a run reaches it: settings, catalog, real SDK.
import { onTestFinished } from 'vitest';
import type { Prompt } from '../../src/engine/model.js';
import type { BatchProvider, BatchState, Request, Result } from '../../src/engine/provider.js';
import { createModels } from '../../src/providers/catalog.js';
import { startServer } from '../support/http.js';
import { providerStandIns } from '../support/providers.js';
import { settingsFrom } from '../support/settings.js';

export const BATCH_SERVICES = ['anthropic', 'openai', 'azure', 'groq', 'doubleword'] as const;
export const SERVICES = [...BATCH_SERVICES, 'ollama'] as const;
export type ServiceName = (typeof SERVICES)[number];

const price = { input: 1, output: 5 };

export async function rig(name: ServiceName, changes: { entry?: object; env?: object; now?: () => number } = {}) {
  const world = providerStandIns(changes.now);
  const server = await startServer(world.services);
  onTestFinished(server.close);
  const elsewhere = (service: 'groq' | 'doubleword') => ({
    provider: 'openai',
    id: 'open-model',
    'base-url': world[service].baseUrl(server.origin),
    'api-key-env': `${service.toUpperCase()}_API_KEY`,
    price,
  });
  const entry = {
    anthropic: { id: 'claude-sonnet-5-5' },
    openai: { id: 'gpt-6.2-sol' },
    azure: { provider: 'azure', id: 'nightly-deployment', price },
    groq: elsewhere('groq'),
    doubleword: { ...elsewhere('doubleword'), 'completion-window': '1h' },
    ollama: { provider: 'ollama', id: 'local-model' },
  }[name];
  const env = { ...world.env(server.origin, ...BATCH_SERVICES), ...changes.env };
  const config = { model: 'it', models: { it: { ...entry, ...changes.entry } } };
  const models = createModels(settingsFrom(config), env, changes.now);
  const model = models.resolve('it');
  const provider = await models.connect(model.account);
  const batches = provider as BatchProvider;

  const requestsOf = (prompts: (string | Partial<Prompt>)[]): Request[] =>
    prompts.map((prompt, at) => ({
      id: `request-${at}`,
      ...model.encode({ user: 'Hello', maxTokens: 500, ...(typeof prompt === 'string' ? { user: prompt } : prompt) }),
    }));
  const create = (...prompts: (string | Partial<Prompt>)[]) =>
    batches.create({ tag: `tag-${world.batches.length}`, model: model.id, requests: requestsOf(prompts) });

  async function ended(id: string) {
    world.endBatches();
    const state = await batches.check(id);
    if (state.status !== 'ended') throw new Error(`The batch is ${state.status}`);
    return state;
  }

  /** The whole way there and back, with results in the order of the prompts. */
  async function ask(...prompts: (string | Partial<Prompt>)[]) {
    if (provider.kind === 'direct') return Promise.all(requestsOf(prompts).map(provider.call));
    return read(await ended(await create(...prompts)));
  }

  return { world, server, config, env, models, model, provider, batches, create, ended, ask };
}

export async function read(state: BatchState & { status: 'ended' }) {
  const results: Result[] = [];
  for await (const some of state.results()) results.push(...some);
  return results.sort((a, b) => a.id.localeCompare(b.id));
}
