// A force push can remove the version that a waiting task compares with. Taking every line as changed would then
// cut a large file into other parts, and buy them. So a task notes where its edits are, and replays from that.

/** The first line (from 0) in the new text, and how many lines were added and removed there. */
type Edit = [start: number, added: number, removed: number];

const MOST_EDITS = 40;
const LOST_LINE = '(an earlier line that a force push removed)';

export async function editsBetween(before: string, after: string): Promise<Edit[]> {
  const { diffArrays } = await import('diff');
  const [old, fresh] = [before.split('\n'), after.split('\n')];
  const edits: Edit[] = [];
  let line = 0;
  for (const { added, removed, count } of diffArrays(old, fresh, { maxEditLength: 1000 }) ?? []) {
    const last = edits.at(-1);
    const edit: Edit = last && last[0] + last[1] === line ? last : [line, 0, 0];
    if (added || removed) {
      edit[added ? 1 : 2] += count;
      if (edit !== last) edits.push(edit);
    }
    if (!removed) line += count;
  }
  return edits.length > 0 && edits.length <= MOST_EDITS ? edits : [oneEdit(old, fresh)];
}

/** From the first line that differs to the last. */
function oneEdit(old: string[], fresh: string[]): Edit {
  const shorter = Math.min(old.length, fresh.length);
  let [start, end] = [0, 0];
  while (start < shorter && old[start] === fresh[start]) start++;
  while (start + end < shorter && old.at(-1 - end) === fresh.at(-1 - end)) end++;
  return [start, fresh.length - start - end, old.length - start - end];
}

/** A text that differs from `after` in the same lines as the lost one did. */
export function standInText(after: string, edits: Edit[]): string {
  let lines = after.split('\n');
  for (const [start, added, removed] of edits.toReversed()) {
    lines = lines.slice(0, start).concat(removed > 0 ? [LOST_LINE] : [], lines.slice(start + added));
  }
  return lines.join('\n');
}
