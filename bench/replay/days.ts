import { execFileSync } from 'node:child_process';

/** One night's work: from the last commit of the active day before to the last commit of this one. */
export interface Day {
  date: string;
  base: string;
  head: string;
}

/** The last days (UTC) on which the checked-out branch moved, oldest first. */
export function activeDays(root: string, count: number): Day[] {
  const log = execFileSync('git', ['log', '--first-parent', '--format=%H %ct'], { cwd: root, maxBuffer: 1 << 28 });
  const ends = new Map<string, string>();
  for (const line of log.toString().trim().split('\n')) {
    const [commit = '', seconds] = line.split(' ');
    const date = new Date(Number(seconds) * 1000).toISOString().slice(0, 10);
    if (!ends.has(date)) ends.set(date, commit);
  }
  const days = [...ends].slice(0, count + 1).reverse();
  return days.slice(1).map(([date, head], index) => ({ date, base: days[index]?.[1] ?? head, head }));
}
