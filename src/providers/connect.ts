import type { Anthropic, ClientOptions } from '@anthropic-ai/sdk';
import type OpenAI from 'openai';
import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import { MINUTE, SECOND } from '../basics/time.js';
import type { Provider } from '../engine/provider.js';
import { anthropicProvider } from './anthropic/batches.js';
import { errorBodyOf, statusOf } from './failures.js';
import { openaiProvider } from './openai/batches.js';
import { ollamaProvider } from './openai/ollama.js';
import { patientFetch } from './openai/patient-fetch.js';
import { accessTo, type Service } from './service.js';

const CLIENT_OPTIONS = { timeout: MINUTE, logLevel: 'off' } as const;

export async function connectTo(service: Service, env: Environment, window: string | undefined): Promise<Provider> {
  const { kind } = service;
  if (kind === 'sandbox') return (await import('./sandbox/provider.js')).sandboxProvider();
  if (kind === 'anthropic') return anthropicProvider(await anthropicClient(service, env));
  const client = await openaiClient(service, env);
  if (kind === 'ollama') return ollamaProvider(client);
  return openaiProvider(client, { flavour: kind, completionWindow: () => window });
}

/** What the provider says of a model. Nothing when it will not say: gateways lack the route, and keys the right. */
export async function lookUpModel(service: Service, env: Environment, id: string): Promise<unknown> {
  const client = await (service.kind === 'anthropic' ? anthropicClient : openaiClient)(service, env);
  const options = { timeout: 15 * SECOND, maxRetries: 0 };
  try {
    return await ('messages' in client ? client.models.retrieve(id, {}, options) : client.models.retrieve(id, options));
  } catch (error) {
    const { code, message } = errorBodyOf(error);
    // A missing route is a 404 too; only one that speaks of the model is about the model.
    const isAboutModel = code === 'model_not_found' || message === `model: ${id}`;
    if (statusOf(error) !== 404 || !isAboutModel) return undefined;
    throw new OffpeakError(
      'unusable-model',
      `The model ${id} was not found: it is unknown, retired, or closed to this key. Check \`model\`.`,
    );
  }
}

// Both SDKs fill in whatever they are not given from process.env, so every such option is given. The custom headers
// that they take from it regardless may hold a credential, and go only to the provider's usual address.

async function anthropicClient(service: Service, env: Environment): Promise<Anthropic> {
  const access = accessTo(service, env);
  const sdk = await import('@anthropic-ai/sdk');
  class Client extends sdk.Anthropic {
    declare _options: ClientOptions;

    constructor() {
      super({ ...access, ...CLIENT_OPTIONS, webhookKey: null, openTelemetry: false });
      if (service.account !== 'anthropic') this._options.defaultHeaders = undefined;
    }
  }
  return new Client();
}

async function openaiClient(service: Service, env: Environment): Promise<OpenAI> {
  const access = accessTo(service, env);
  const scope = service.account === 'openai' ? env : {};
  const sdk = await import('openai');
  class Client extends sdk.OpenAI {
    constructor() {
      const [organization, project] = [scope.OPENAI_ORG_ID || null, scope.OPENAI_PROJECT_ID || null];
      const fetch = service.kind === 'ollama' ? patientFetch : undefined;
      super({ ...access, ...CLIENT_OPTIONS, fetch, organization, project, adminAPIKey: null, webhookSecret: null });
      if (service.account !== 'openai') this._options.defaultHeaders = undefined;
    }
  }
  return new Client();
}
