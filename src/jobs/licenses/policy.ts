import satisfies from 'spdx-satisfies';
import { OffpeakError } from '../../basics/errors.js';
import { didYouMean } from '../../basics/nearest.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { type Expression, LICENSE_IDS, parseExpression, readLicense, termOf } from './spdx.js';

/** What npm and Composer write for code that nobody else may use. */
export const NO_LICENSE = /^(?:UNLICENSED|proprietary)$/i;

export interface Policy {
  /** The `allow` list in SPDX's own spelling. */
  allowed: string[];
  allowsUnlicensed: boolean;
  /** The licences that keep the expression from being allowed; none when it is. */
  refuses(expression: Expression): string[];
}

/** Throws `bad-config` for an entry that is not one SPDX licence. */
export function policyOf(allow: string[]): Policy {
  const allowed = allow.filter((entry) => !NO_LICENSE.test(entry)).map(checkedEntry);
  const listed = allowed.filter((term) => !isCustom(term));
  const verdicts = new Map<string, boolean>();

  function isAllowed(term: string): boolean {
    const verdict = verdicts.get(term) ?? (allowed.includes(term) || (!isCustom(term) && satisfies(term, listed)));
    verdicts.set(term, verdict);
    return verdict;
  }

  // The library is asked term by term, because it multiplies a whole expression out, which can take for ever.
  function refuses(expression: Expression): string[] {
    if ('license' in expression) return [termOf(expression)].filter((term) => !isAllowed(term));
    const [left, right] = [refuses(expression.left), refuses(expression.right)];
    const hasChoice = expression.conjunction === 'or' && (left.length === 0 || right.length === 0);
    return hasChoice ? [] : [...new Set([...left, ...right])];
  }

  return { allowed, allowsUnlicensed: allow.some((entry) => NO_LICENSE.test(entry)), refuses };
}

function isCustom(term: string): boolean {
  return term.includes('LicenseRef-');
}

function checkedEntry(entry: string): string {
  const expression = parseExpression(entry);
  if (expression && 'license' in expression) return termOf(expression);
  const named = readLicense(entry);
  const hint = named && 'license' in named ? ` Did you mean \`${termOf(named)}\`?` : didYouMean(entry, LICENSE_IDS);
  const problem = expression
    ? 'names several licences. List each of them by itself.'
    : `is not an SPDX licence id.${hint} The ids are listed at https://spdx.org/licenses/.`;
  throw new OffpeakError('bad-config', `\`${clip(oneLine(entry), 100)}\` in \`jobs.licenses.allow\` ${problem}`);
}
