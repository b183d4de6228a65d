import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import { digest } from '../basics/hash.js';
import type { ModelSettings, ProviderName } from '../config/settings.js';

/** `compatible` is any other service with OpenAI's batch API. It is sent none of OpenAI's own extras. */
export type ServiceKind = ProviderName | 'compatible';

/** Where requests go, and with which key. Made from today's settings alone, never from stored state. */
export interface Service {
  account: string;
  kind: ServiceKind;
  baseUrl?: string;
  keyVariable?: string;
}

const KEY_VARIABLES: Partial<Record<ProviderName, string>> = {
  anthropic: 'ANTHROPIC_API_KEY',
  openai: 'OPENAI_API_KEY',
  azure: 'AZURE_OPENAI_API_KEY',
};

export function serviceFor(provider: ProviderName, entry: ModelSettings, env: Environment): Service {
  const ownUrl = entry.baseUrl?.replace(/\/+$/, '');
  const usualKey = KEY_VARIABLES[provider];
  // A provider's key goes to another address only where the config names that key.
  const isElsewhere = ownUrl !== undefined && !isProvidersOwn(provider, ownUrl);
  const keyVariable = entry.apiKeyEnv ?? (isElsewhere ? undefined : usualKey);
  const isUsual = ownUrl === undefined && keyVariable === usualKey;
  return {
    account: isUsual ? provider : `${provider}-${digest(`${ownUrl ?? ''}\n${keyVariable ?? ''}`, 12)}`,
    kind: provider === 'openai' && isElsewhere ? 'compatible' : provider,
    baseUrl: apiRoot(provider, ownUrl ?? usualUrl(provider, env)),
    keyVariable,
  };
}

export function providerWithKey(env: Environment): ProviderName {
  if (variable(env, 'ANTHROPIC_API_KEY')) return 'anthropic';
  return variable(env, 'OPENAI_API_KEY') ? 'openai' : 'anthropic';
}

/** What an SDK needs to reach the service. Throws when a part is missing. */
export function accessTo(service: Service, env: Environment): { apiKey: string; baseURL: string } {
  const { baseUrl, kind } = service;
  const apiKey = keyOf(service, env);
  if (!baseUrl) {
    throw new OffpeakError(
      'bad-config',
      'Azure needs an address: set AZURE_OPENAI_ENDPOINT, or give the model a `base-url`.',
    );
  }
  if (!/^https?:\/\//i.test(baseUrl) || !URL.canParse(baseUrl)) {
    throw new OffpeakError('bad-config', `The base URL for ${kind} is not an http or https address. Correct it.`);
  }
  return { apiKey, baseURL: baseUrl };
}

function keyOf({ kind, keyVariable, baseUrl }: Service, env: Environment): string {
  if (!keyVariable) {
    // Ollama ignores the key, but the SDK insists on one.
    if (kind === 'ollama') return 'no-key-needed';
    throw new OffpeakError(
      'missing-key',
      `The model at ${baseUrl} has no key. Add \`api-key-env\` to its entry in \`models\`, naming the variable that holds one.`,
    );
  }
  const key = variable(env, keyVariable);
  if (!key) {
    const input = ['anthropic', 'openai'].find((name) => keyVariable === `${name.toUpperCase()}_API_KEY`);
    const remedy = input ? `Give the Action its \`${input}-api-key\` input, or set` : 'Set';
    throw new OffpeakError('missing-key', `No API key. ${remedy} ${keyVariable} in the environment.`);
  }
  if (/[^!-~]/.test(key)) {
    throw new OffpeakError(
      'missing-key',
      `${keyVariable} holds a space, a line break or another character that no key has. Paste it again.`,
    );
  }
  return key;
}

function variable(env: Environment, name: string): string | undefined {
  const value = env[name];
  return (typeof value === 'string' && value.trim()) || undefined;
}

function isProvidersOwn(provider: ProviderName, url: string): boolean {
  const host = URL.canParse(url) && url.startsWith('https://') ? new URL(url).host : '';
  return provider === 'azure' ? host.endsWith('.openai.azure.com') : host === `api.${provider}.com`;
}

function usualUrl(provider: ProviderName, env: Environment): string | undefined {
  if (provider === 'anthropic') return variable(env, 'ANTHROPIC_BASE_URL') ?? 'https://api.anthropic.com';
  if (provider === 'openai') return variable(env, 'OPENAI_BASE_URL') ?? 'https://api.openai.com/v1';
  if (provider === 'azure') return variable(env, 'AZURE_OPENAI_ENDPOINT');
  const host = variable(env, 'OLLAMA_HOST') ?? '127.0.0.1';
  if (host.includes('://')) return host;
  return /:\d+\/?$/.test(host) ? `http://${host}` : `http://${host}:11434`;
}

/** Azure's portal and Ollama both show an address without the API's path. */
function apiRoot(provider: ProviderName, url: string | undefined): string | undefined {
  const bare = url?.replace(/\/+$/, '');
  if (bare === undefined || bare.endsWith('/v1')) return bare;
  if (provider === 'azure') return `${bare.replace(/\/openai$/, '')}/openai/v1`;
  return provider === 'ollama' ? `${bare}/v1` : bare;
}
