import { checkConfig } from '../../src/config/check.js';
import type { Inputs } from '../../src/config/inputs.js';
import { resolveSettings } from '../../src/config/resolve.js';
import { camelKeys } from '../../src/config/section.js';

/** Settings as a config file with these keys (`max-tokens`) and these inputs (`maxCost` or `max-cost`) gives them. */
export function settingsFrom(config: object = {}, inputs: Inputs | Record<string, unknown> = {}) {
  return resolveSettings(checkConfig({ name: 'config', value: config }), camelKeys(inputs) as Inputs);
}
