/** One line of the result. Without `limit` it is there for information. */
export interface Figure {
  work: string;
  value: number;
  /** Follows the value and the limit. */
  unit: string;
  limit?: number;
  detail?: string;
}

export interface Used {
  seconds: number;
  megabytes: number;
}

export function timeRatio(work: string, ours: Used, theirs: Used, limit?: number): Figure {
  const shown = ({ seconds }: Used): string => `${Number(seconds.toPrecision(3))} s`;
  return { work, value: ours.seconds / theirs.seconds, unit: '×', limit, detail: `${shown(ours)} to ${shown(theirs)}` };
}

export function isMissed({ value, limit }: Figure): boolean {
  return limit !== undefined && value > limit;
}

export function tableRow(figure: Figure): string {
  const { work, value, unit, limit, detail } = figure;
  const measured = `${Number(value.toPrecision(value < 10 ? 2 : 3))}${unit}${detail ? ` (${detail})` : ''}`;
  const target = limit === undefined ? 'none' : `${limit}${unit}${isMissed(figure) ? ', MISSED' : ''}`;
  return `| ${work} | ${measured} | ${target} |`;
}
