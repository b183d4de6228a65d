import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { OffpeakError } from '../basics/errors.js';
import { isObject } from '../basics/json.js';
import { type Place, readInputs } from '../config/inputs.js';
import { camelCase } from '../config/section.js';
import { word } from '../config/values.js';
import type { LocalSetup } from './host.js';

const url = z.url({ protocol: /^https?$/, error: 'must be an http or https URL.' });

/** The options that only a program can give. The rest are the CLI's flags. */
const programOptions = z.object({
  cwd: word.refine(isFolder, { error: 'must be a folder that exists.' }).optional(),
  env: z.custom<LocalSetup['env']>(isObject, { error: 'must hold variables and their values.' }).optional(),
  onProgress: z
    .custom<LocalSetup['onProgress']>((value) => typeof value === 'function', { error: 'must be a function.' })
    .optional(),
  signal: z.instanceof(AbortSignal, { error: 'must be an AbortSignal.' }).optional(),
  github: z
    .strictObject(
      { token: word, apiUrl: url.optional(), serverUrl: url.optional() },
      { error: 'must hold `token`, and may hold `apiUrl` and `serverUrl`.' },
    )
    .optional(),
});

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Checks a program's options, which plain JavaScript may have got wrong in any way. */
export function setupFrom(options: unknown, place: Place): LocalSetup {
  if (!isObject(options)) throw new OffpeakError('bad-option', `The options of ${place} must be an object.`);
  const { data, error } = programOptions.safeParse(options);
  if (error) {
    const [issue] = error.issues;
    throw new OffpeakError('bad-option', `\`${issue?.path.join('.')}\` ${issue?.message}`);
  }
  const config = isObject(options.config) ? { name: 'config', value: options.config } : undefined;
  const flags = Object.entries(options).filter(
    ([key]) => !Object.hasOwn(programOptions.shape, key) && !(config && key === 'config'),
  );
  const inputs = readInputs(Object.fromEntries(flags), place, (name) => `\`${camelCase(name)}\``);
  if (inputs.dryRun && place !== 'collect') {
    throw new OffpeakError('bad-option', `\`dryRun\` is not an option of ${place}. Call \`plan\` for a dry run.`);
  }
  if (inputs.repo && !data.github) throw new OffpeakError('bad-option', '`repo` needs `github: { token }`.');
  return { ...data, cwd: resolve(data.cwd ?? '.'), env: data.env ?? process.env, inputs, config };
}
