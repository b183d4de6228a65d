import { OffpeakError } from '../../basics/errors.js';
import { oneLine } from '../../basics/plain-text.js';
import { DAY, HOUR, MINUTE } from '../../basics/time.js';
import type { History } from '../../source/repository.js';

// Few digits, since `1234567d` is a commit.
const DURATION = /^(\d{1,4}(?:\.\d+)?) ?(?:(m|min|minutes?)|(h|hours?)|(d|days?)|(w|weeks?))(?: ago)?$/i;
const UNITS = [MINUTE, HOUR, DAY, 7 * DAY];
const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;

/** The commit that `since` means. Nothing when it is before the first commit, so that every file is new. */
export async function baseOf(since: string, history: History, head: string, now: number): Promise<string | undefined> {
  const time = timeOf(since.trim(), now);
  if (time !== undefined) return history.before(time, head);
  const commit = await history.resolve(since.trim(), head);
  if (commit) return history.forkPoint(commit, head);
  throw badSince(since, 'is no commit, branch or tag that this clone has');
}

function timeOf(since: string, now: number): number | undefined {
  const [, amount, ...units] = DURATION.exec(since) ?? [];
  if (amount) return now - Number(amount) * (UNITS[units.findIndex(Boolean)] ?? 0);

  const [, day, clock = '00:00', zone = 'Z'] = DATE.exec(since) ?? [];
  if (!day) return undefined;
  const time = Date.parse(`${day}T${clock}${zone}`);
  // `Date` reads 30 February as a day in March.
  if (Number.isNaN(time) || !new Date(day).toISOString().startsWith(day)) throw badSince(since, 'is no real date');
  if (time > now + DAY) throw badSince(since, 'is in the future');
  return time;
}

function badSince(since: string, problem: string): OffpeakError {
  const advice = 'Give a ref (v1.2.0, HEAD~3), a date (2026-01-31) or a duration (24h, 7d, 2w).';
  return new OffpeakError('bad-option', `since: "${oneLine(since)}" ${problem}. ${advice}`);
}
