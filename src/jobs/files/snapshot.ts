import type { TreeEntry } from '../../source/repository.js';

// The first bytes of every blob id at the checkpoint. When a force push takes that commit away, even with all of the
// history before it, these still tell which files are new since.
const DIGITS = 10;

export function snapshotOf(tree: TreeEntry[]): string {
  const starts = new Set(tree.map(({ blob }) => blob.slice(0, DIGITS)));
  return Buffer.from([...starts].join(''), 'hex').toString('base64');
}

/** The entries whose content the snapshot's commit did not have. */
export function newSince(snapshot: string, tree: TreeEntry[]): TreeEntry[] {
  const hex = Buffer.from(snapshot, 'base64').toString('hex');
  const starts = new Set(hex.match(new RegExp(`.{${DIGITS}}`, 'g')));
  return tree.filter(({ blob }) => !starts.has(blob.slice(0, DIGITS)));
}
