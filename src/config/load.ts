import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { decodeText } from '../basics/encoding.js';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { type ConfigSource, checkConfig, configError } from './check.js';
import type { Inputs } from './inputs.js';
import { resolveSettings } from './resolve.js';
import type { Settings } from './settings.js';

export const CONFIG_PATH = '.github/offpeak.yml';
const USUAL_PATHS = [CONFIG_PATH, '.github/offpeak.yaml'];
const STRAY_PATHS = ['offpeak.yml', 'offpeak.yaml', '.offpeak.yml', '.offpeak.yaml'];
const MAX_BYTES = 256 * 1024;

/** The config file that a folder has in one of the usual places. */
export function usualConfig(root: string): string | undefined {
  const [first, second] = USUAL_PATHS.filter((path) => existsSync(join(root, path)));
  if (second) throw new OffpeakError('bad-config', `Both ${first} and ${second} exist. Keep one.`);
  return first;
}

/** Says that no config was found, and how to name one that lies in `folder`, where none is looked for. */
export function missingConfig(folder: string): { message: string; stray: boolean } {
  const stray = STRAY_PATHS.find((path) => existsSync(join(folder, path)));
  const advice = stray ? `To use ${stray}, add --config ${stray}.` : 'Jobs of your own need one, and no git.';
  return { message: `No config was found at ${CONFIG_PATH}. ${advice}`, stray: stray !== undefined };
}

async function readBytes(path: string, name: string): Promise<Buffer> {
  const cannotRead = (error: NodeJS.ErrnoException): never => {
    const cause = error.code === 'ENOENT' ? 'There is no such file. Check `config`.' : messageOf(error);
    throw configError(name, undefined, cause);
  };
  const found = await stat(path).catch(cannotRead);
  if (!found.isFile()) throw configError(name, undefined, 'The config must be a file.');
  if (found.size > MAX_BYTES) {
    throw configError(name, undefined, 'The config is larger than 256 KB. Move long prompts into a `prompt-file`.');
  }
  return readFile(path).catch(cannotRead);
}

/** The config file at `given`, or in the usual place, or an empty config. */
async function readConfig(root: string, given: string | undefined): Promise<ConfigSource> {
  const file = given ?? usualConfig(root);
  if (file === undefined) return { name: 'config', value: {} };
  const path = resolve(root, file);
  const name = isAbsolute(file) && !relative(root, path).startsWith('..') ? relative(root, path) : file;
  const decoded = await decodeText(await readBytes(path, name));
  if (!decoded) throw configError(name, undefined, 'The config is not a text file. Save it as YAML in UTF-8.');
  const { parseConfig } = await import('./yaml.js');
  return parseConfig(name, decoded.text);
}

/** `config` stands in for the file. */
export async function loadSettings(from: { root: string; inputs: Inputs; config?: ConfigSource }): Promise<Settings> {
  const { root, inputs, config } = from;
  return resolveSettings(checkConfig(config ?? (await readConfig(root, inputs.config))), inputs);
}
