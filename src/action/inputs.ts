import { getInput, setSecret } from '@actions/core';
import type { Environment } from '../basics/environment.js';
import { OffpeakError } from '../basics/errors.js';
import { type Inputs, inputsAt, readInputs } from '../config/inputs.js';
import { camelCase } from '../config/section.js';
import type { Settings } from '../config/settings.js';

const SECRET_INPUTS = ['anthropic-api-key', 'openai-api-key', 'github-token', 'state-key'];
const SECRET_VARIABLES = ['ANTHROPIC_API_KEY', 'OPENAI_API_KEY', 'AZURE_OPENAI_API_KEY'];

export function actionInputs(): Inputs {
  const given = Object.fromEntries(inputsAt('action').map(([name]) => [camelCase(name), getInput(name)]));
  const inputs = readInputs(given, 'action', (name) => `The input \`${name}\``);
  if (!inputs.mode) throw new OffpeakError('bad-option', 'The input `mode` is missing. Give `submit` or `collect`.');
  return inputs;
}

export function linesOf(text = ''): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}

/** The runner masks repository secrets by itself, but not a key that an earlier step fetched from a vault. */
export function maskSecrets(env: Environment): void {
  const token = getInput('github-token');
  mask([
    ...SECRET_INPUTS.map((name) => getInput(name)),
    ...SECRET_VARIABLES.map((name) => env[name]),
    // As git sends it.
    token && Buffer.from(`x-access-token:${token}`).toString('base64'),
  ]);
}

/** Masks the variables that the config names. */
export function maskNamedSecrets({ models, notify }: Settings, env: Environment): void {
  const names = [...[...models.values()].flatMap(({ apiKeyEnv }) => apiKeyEnv ?? []), ...notify.flatMap(Object.values)];
  mask(names.map((name) => env[name]));
}

function mask(secrets: (string | undefined)[]): void {
  for (const secret of new Set(secrets.flatMap((text) => linesOf(text)))) setSecret(secret);
}

/** The keys go under their usual names. The inputs stay behind, so that no job comes by the token or the state's key. */
export function environmentWith({ anthropicApiKey, openaiApiKey }: Inputs, env: Environment): Environment {
  return {
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !/^(INPUT|ACTIONS)_/.test(name))),
    ...(anthropicApiKey && { ANTHROPIC_API_KEY: anthropicApiKey }),
    ...(openaiApiKey && { OPENAI_API_KEY: openaiApiKey }),
  };
}
