import { distance } from 'fastest-levenshtein';

function plain(name: string): string {
  return name
    .slice(0, 100)
    .toLowerCase()
    .replace(/[-_\s]/g, '');
}

/** How unlike two names are, from 0 to 1. Case, separators and swapped letters hardly count. */
function unlikeness(typed: string, valid: string): number {
  const [a, b] = [plain(typed), plain(valid)];
  const edits = distance(a, b) / Math.max(a.length, b.length, 1);
  const isAnagram = [...a].sort().join('') === [...b].sort().join('');
  const isPart = Math.min(a.length, b.length) > 2 && (a.includes(b) || b.includes(a));
  return isAnagram || isPart ? edits / 2 : edits;
}

/** The valid name most like the typed one, however unlike that is. */
export function nearest(typed: string, valid: readonly string[]): string | undefined {
  return valid.toSorted((a, b) => unlikeness(typed, a) - unlikeness(typed, b))[0];
}

/** The valid name that was probably meant. */
export function likelyMeant(typed: string, valid: readonly string[]): string | undefined {
  const best = nearest(typed, valid);
  return best !== undefined && unlikeness(typed, best) <= 0.4 ? best : undefined;
}

/** A sentence to add to a message, with its leading space, or nothing when no name is close. */
export function didYouMean(typed: string, valid: readonly string[]): string {
  const meant = likelyMeant(typed, valid);
  return meant === undefined ? '' : ` Did you mean \`${meant}\`?`;
}
