// A force push can remove the version that a waiting task compares with. Taking every line as changed would then
// cut a large file into other parts, and buy them. So a task notes where its edits are, and replays from that.
import { changedLines } from '../../source/context/changes.js';

/** The first line (from 0) in the new text, and how many lines were added and removed there. */
type Edit = [start: number, added: number, removed: number];

const MOST_EDITS = 50;
const LOST_LINE = '(an earlier line that a force push removed)';

/** Past a limit, the edits that are closest together are joined, so that a task stays small. */
export function editsBetween(before: string, after: string): Edit[] {
  const { changed, removed } = changedLines(before, after);
  const lines = [...new Set([...changed, ...removed.keys()])].toSorted((a, b) => a - b);
  for (let gap = 0; ; gap = gap * 2 + 1) {
    const edits: Edit[] = [];
    for (const line of lines) {
      const last = edits.at(-1);
      const edit: Edit = last && line - 1 - (last[0] + last[1]) <= gap ? last : [line - 1, 0, 0];
      edit[1] = line - edit[0] - (changed.has(line) ? 0 : 1);
      edit[2] += removed.get(line)?.length ?? 0;
      if (edit !== last) edits.push(edit);
    }
    if (edits.length <= MOST_EDITS) return edits;
  }
}

/** A text that differs from `after` in the same lines as the lost one did. */
export function standInText(after: string, edits: Edit[]): string {
  let lines = after.split('\n');
  for (const [start, added, removed] of edits.toReversed()) {
    lines = lines.slice(0, start).concat(removed > 0 ? [LOST_LINE] : [], lines.slice(start + added));
  }
  return lines.join('\n');
}
