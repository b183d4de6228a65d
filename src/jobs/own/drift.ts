// The input is read again at the collect, and an output that no longer fits it should not pass for complete.
import { count } from '../../basics/plain-text.js';
import type { Setup, Work } from './work.js';

/** Says how the input differs from the one that was submitted. */
export function warnOfDrift(work: Work, { settings, context, sheet, output }: Setup): void {
  const job = `Job "${settings.name}"`;
  if (work.size < (sheet.size ?? 0)) {
    context.warn(
      `${job}: the input had ${count(sheet.size ?? 0, 'row')} at the submit and has ${count(work.size, 'row')} now. The answers to the others are kept for a week: put them back and submit again to have them in ${output}.`,
    );
  }
  const isUnasked = (key: string): boolean => !(key in sheet.answers || key in sheet.errors);
  const unasked = work.hashesOf(sheet.limit).filter((hash) => isUnasked(sheet.recipe + hash)).length;
  if (unasked === 0) return;
  const units = count(unasked, settings.groupBy === undefined ? 'row' : 'group');
  const isOneGroup = settings.groupBy === undefined && (settings.reduce ?? settings.rank) !== undefined;
  context.warn(
    `${job}: ${isOneGroup ? 'the rows' : units} changed after the submit, so ${output} is not up to date. Submit again.`,
  );
}
