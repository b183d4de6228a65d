import { count, dollars } from '../basics/plain-text.js';
import type { Plan } from './report.js';

/** What all of a plan's work will take, when the budget cannot send it at once. It holds no untrusted text. */
export function outlook({ total, requests, maxCost }: Plan): string[] {
  if (total.requests === requests.length) return [];
  return [
    `All the work is ${count(total.requests, 'request')} for about ${dollars(total.expected)}, in ${total.waves} or more waves of up to a day each.`,
    'The budget holds back the worst case of each request in flight, and collects send more as that is freed.',
    'For fewer waves, set a lower max-tokens if the answers are short, or raise max-cost.',
    ...(total.expected > maxCost ? ['The budget will probably run out first. The next submit then goes on.'] : []),
  ];
}
