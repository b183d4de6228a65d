import { OffpeakError } from '../basics/errors.js';
import { capIn, OUTPUT_CAPS } from './encoding.js';
import type { Choice } from './service.js';

const RESERVED = ['model', 'messages', 'input', 'system', 'stream', 'n', 'betas'];
const REFUSED_BY_ANTHROPIC = ['temperature', 'top_p', 'top_k', 'speed', 'fallbacks'];

/** Refuses now what a provider would refuse only when the batch ends, perhaps a day later. */
export function checkEntry(choice: Choice): void {
  const problem = paramsProblem(choice) ?? serviceProblem(choice);
  if (problem) throw new OffpeakError('bad-config', `The entry ${choice.name} of \`models\` ${problem}.`);
}

function paramsProblem({ entry: { params = {}, baseUrl }, service }: Choice): string | undefined {
  const reserved = RESERVED.find((key) => key in params);
  if (reserved) return `may not set \`${reserved}\` in \`params\`. Remove it`;
  const refused = service.kind === 'anthropic' && !baseUrl && REFUSED_BY_ANTHROPIC.find((key) => key in params);
  if (refused) return `sets \`${refused}\` in \`params\`, which Anthropic's batches refuse. Remove it`;
  if (OUTPUT_CAPS.some((cap) => cap in params) && capIn(params) === 0) {
    return 'leaves answers unbounded. Give the token limit in `params` a positive number';
  }
  return undefined;
}

function serviceProblem({ entry: { completionWindow = '24h' }, service: { kind } }: Choice): string | undefined {
  // Placeholders beside real answers would be published, and would count as work done.
  if (kind === 'sandbox')
    return 'names the sandbox, which answers only whole runs. Set `provider` to `sandbox` for the run instead';
  if (!/^\w{1,20}$/.test(completionWindow)) return 'has a `completion-window` that is none. Write it as 1h, 24h or 7d';
  if (completionWindow !== '24h' && (kind === 'anthropic' || kind === 'azure')) {
    return `has a \`completion-window\`, but ${kind} offers only 24h. Remove it`;
  }
  return undefined;
}
