import { digest } from '../../src/basics/hash.js';
import type { Finding } from '../../src/findings/finding.js';
import type { Overview } from '../../src/publish/site.js';

export const COMMIT = 'c0ffee'.padEnd(40, '1');
export const QUIET: Overview = { failed: [], skipped: [], deferred: [], coverage: [], notices: [] };
export const SPEND = { cost: 1.5, saving: 1.5, until: '2026-03-01' };

/** An open finding about `src/<name>.ts`. */
export function finding(name: string, fields: Partial<Finding> = {}): Finding {
  return {
    id: digest(name),
    job: 'review',
    status: 'open',
    path: `src/${name}.ts`,
    line: 2,
    commit: COMMIT,
    quote: '  const total = items.reduce((sum, item) => sum + item);',
    severity: 'high',
    category: 'bug',
    security: false,
    title: `The ${name} average throws on an empty list`,
    explanation: '`reduce` has no initial value.',
    fix: 'Start from 0.',
    verification: 'A new account has no items.',
    changedAt: 0,
    ...fields,
  };
}

export function weakness(name: string, fields: Partial<Finding> = {}): Finding {
  const words = { title: `Anyone can reach ${name}`, cwe: 'CWE-89' };
  return finding(name, { job: 'security', category: 'security', security: true, ...words, ...fields });
}
