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

/** A model as the settings describe it. */
export interface Choice {
  name: string;
  id: string;
  entry: ModelSettings;
  service: Service;
}

const USUAL_WINDOW = '24h';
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

/** A batch has one completion window, so each window is an account of its own at the same service. */
export function accountOf({ account }: Service, window = USUAL_WINDOW): string {
  return window === USUAL_WINDOW ? account : `${account}.${window}`;
}

export function splitAccount(account: string): { service: string; window?: string } {
  const [service = '', window] = account.split('.');
  return { service, window };
}

export function providerWithKey(env: Environment): ProviderName {
  const [provider = 'anthropic'] = Object.entries(KEY_VARIABLES).find(([, name]) => variable(env, name)) ?? [];
  return provider as ProviderName;
}

/** What an SDK needs to reach the service. Throws when a part is missing. */
export function accessTo(service: Service, env: Environment): { apiKey: string; baseURL: string } {
  const { baseUrl, kind } = service;
  if (!baseUrl) {
    throw new OffpeakError(
      'bad-config',
      'Azure needs an address: set AZURE_OPENAI_ENDPOINT, or give the model a `base-url`.',
    );
  }
  if (!/^https?:\/\//i.test(baseUrl) || !URL.canParse(baseUrl)) {
    throw new OffpeakError('bad-config', `The base URL for ${kind} is not an http or https address. Correct it.`);
  }
  return { apiKey: keyOf(service, env, new URL(baseUrl).host), baseURL: baseUrl };
}

function keyOf({ kind, keyVariable }: Service, env: Environment, host: string): string {
  if (!keyVariable) {
    // Ollama ignores the key, but the SDK insists on one.
    if (kind === 'ollama') return 'no-key-needed';
    throw new OffpeakError(
      'missing-key',
      `The model at ${host} has no key. Add \`api-key-env\` to its entry in \`models\`, naming the variable that holds one.`,
    );
  }
  const key = variable(env, keyVariable);
  if (!key) {
    const input = ['anthropic', 'openai'].find((name) => keyVariable === `${name.toUpperCase()}_API_KEY`);
    const inAction = input ? `, or give the Action its \`${input}-api-key\` input` : '';
    throw new OffpeakError(
      'missing-key',
      `No API key. Set ${keyVariable} in the environment${inAction}. The provider \`sandbox\` needs none.`,
    );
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
  const isVendor = provider === 'anthropic' || provider === 'openai';
  return isVendor && URL.canParse(url) && new URL(url).origin === `https://api.${provider}.com`;
}

function usualUrl(provider: ProviderName, env: Environment): string | undefined {
  if (provider === 'anthropic') return variable(env, 'ANTHROPIC_BASE_URL') ?? 'https://api.anthropic.com';
  if (provider === 'openai') return variable(env, 'OPENAI_BASE_URL') ?? 'https://api.openai.com/v1';
  if (provider === 'azure') return variable(env, 'AZURE_OPENAI_ENDPOINT');
  const host = variable(env, 'OLLAMA_HOST')?.replace(/^:/, '127.0.0.1:') ?? '127.0.0.1';
  if (host.includes('://')) return host;
  return /:\d+\/?$/.test(host) ? `http://${host}` : `http://${host}:11434`;
}

/** Azure's portal shows a resource's or a deployment's address, and Ollama one without the API's path. */
function apiRoot(provider: ProviderName, url: string | undefined): string | undefined {
  const bare = url?.replace(/\/+$/, '');
  // Anthropic's SDK adds the version itself.
  if (provider === 'anthropic') return bare?.replace(/\/v1$/, '');
  if (bare === undefined || bare.endsWith('/v1')) return bare;
  if (provider === 'azure') return `${bare.replace(/(?<!\/)\/openai(?:[/?].*)?$/, '')}/openai/v1`;
  return provider === 'ollama' ? `${bare}/v1` : bare;
}
