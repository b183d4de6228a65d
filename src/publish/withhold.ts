import type { Finding } from '../findings/finding.js';
import type { FailedItem, ItemName } from './report.js';

const UNNAMED = '(name withheld)';
/** The jobs whose second round is likely to be about a security finding. */
const FLAW_FINDERS = ['review', 'security'];

interface Lists {
  failed: FailedItem[];
  deferred: ItemName[];
}

/**
 * Only a file with a finding gets a second round, so the name of one that fails or waits there gives the place away.
 * A failed round leaves its finding open or unsure. A waiting one has left none yet, so no waiting file is named.
 */
export function withoutHints({ failed, deferred }: Lists, open: Finding[]): Lists {
  const places = new Set(open.filter(({ security }) => security).map(({ path }) => path));
  const isTelling = ({ job }: ItemName): boolean => FLAW_FINDERS.includes(job);
  return {
    // A refusal's own words may describe the finding.
    failed: failed.map((item) =>
      isTelling(item) && places.has(item.path) ? { ...item, path: UNNAMED, message: '' } : item,
    ),
    deferred: deferred.map((item) => (isTelling(item) ? { ...item, path: UNNAMED } : item)),
  };
}
