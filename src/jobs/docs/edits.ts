import { REDACTION_MARK } from '../../source/repository.js';
import { type Difference, differences, withDifferences } from '../differences.js';
import type { Original } from './original.js';
import { type Reading, type Rules, readingOf } from './proof.js';

/** Line ends that only some compilers see, and characters that make text display in another order. */
const DECEPTIVE = /[^\P{Cc}\n\t]|[\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/u;
const CHANGES_CODE = 'edit changes code';

export interface Edit {
  find: string;
  replace: string;
}

/** A file that parses, and what is needed to judge edits of it. */
export interface Subject {
  original: Original;
  rules: Rules;
  reading: Reading;
}

export interface Judged {
  /** Each edit that holds, as the ranges that it changes. No two overlap. */
  kept: Difference[][];
  /** A reason for each of the others. */
  dropped: string[];
}

/** Keeps the edits that leave the code alone, each by itself and all together. `refusal` may name a further reason. */
export async function judgeEdits(
  edits: Edit[],
  subject: Subject,
  refusal: (ranges: Difference[]) => string | undefined,
): Promise<Judged> {
  const judged: Judged = { kept: [], dropped: [] };
  for (const edit of edits.filter(({ find, replace }) => find !== replace)) {
    const ranges = await locate(edit, subject.original.text);
    if (typeof ranges === 'string') {
      judged.dropped.push(ranges);
      continue;
    }
    const flaw = (await flawAlone(ranges, subject)) ?? refusal(ranges) ?? clash(ranges, judged.kept);
    if (flaw) judged.dropped.push(flaw);
    else judged.kept.push(ranges);
  }
  if (judged.kept.length < 2 || (await leavesCodeAlone(judged.kept, subject))) return judged;

  const together: Difference[][] = [];
  for (const ranges of judged.kept) {
    if (await leavesCodeAlone([...together, ranges], subject)) together.push(ranges);
    else judged.dropped.push(CHANGES_CODE);
  }
  return { kept: together, dropped: judged.dropped };
}

export function inOrder(edits: Difference[][]): Difference[] {
  return edits.flat().sort((a, b) => a.start - b.start);
}

/** The ranges that an edit changes, or why it has none. */
async function locate(edit: Edit, text: string): Promise<Difference[] | string> {
  const [find, replace] = [edit.find.replaceAll('\r\n', '\n'), edit.replace.replaceAll('\r\n', '\n')];
  const at = find === '' ? -1 : text.indexOf(find);
  if (at < 0) return find.includes(REDACTION_MARK) ? 'edit touches a secret' : 'edit does not match the file';
  if (text.includes(find, at + 1)) return 'edit matches several places';
  if (replace.split(REDACTION_MARK).length > find.split(REDACTION_MARK).length) return 'edit holds a redaction mark';
  const ranges = await differences(find, replace);
  return ranges.map((range) => ({ ...range, start: at + range.start, end: at + range.end }));
}

async function flawAlone(ranges: Difference[], { original, rules, reading }: Subject): Promise<string | undefined> {
  const added = ranges.map(({ text }) => text).join('');
  if (DECEPTIVE.test(added)) return 'edit holds hidden characters';
  if (!(await original.canHold(added))) return "edit does not fit the file's encoding";
  const edited = await readingOf(withDifferences(original.text, ranges), rules);
  if (edited?.code !== reading.code) return CHANGES_CODE;
  return edited.words === reading.words ? 'edit changes no comment' : undefined;
}

function clash(ranges: Difference[], kept: Difference[][]): string | undefined {
  const overlaps = kept
    .flat()
    .some((other) => ranges.some(({ start, end }) => start <= other.end && other.start <= end));
  return overlaps ? 'edit overlaps another' : undefined;
}

async function leavesCodeAlone(edits: Difference[][], { original, rules, reading }: Subject): Promise<boolean> {
  return (await readingOf(withDifferences(original.text, inOrder(edits)), rules))?.code === reading.code;
}
