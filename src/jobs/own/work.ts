import { OffpeakError } from '../../basics/errors.js';
import type { Json } from '../../basics/json.js';
import type { OwnJobSettings } from '../../config/settings.js';
import type { Steps, Task } from '../../engine/steps.js';
import type { JobContext } from '../job.js';
import type { Sheet } from './sheets.js';

export interface Setup {
  settings: OwnJobSettings;
  context: JobContext;
  sheet: Sheet;
  /** The output's path. */
  output: string;
}

/** A row, or a group of rows, to answer. */
export interface Unit {
  hash: string;
  input?: Json;
  /** The name of a group. */
  group?: string;
}

/** `answer` is JSON text. With neither, the row has left the input since the submit. */
export interface RowResult {
  answer?: string;
  error?: string;
}

export interface OutputFile {
  path: string;
  pieces: Iterable<string>;
}

/** One kind of own job, on its input as that is on disk in this run. */
export interface Work {
  recipe: string;
  /** What a later submit can use again: the row's answer, the answers to its single requests, or both. */
  reuses: 'answer' | 'requests' | 'both';
  /** Rows in the input. */
  size: number;
  /** The distinct units of the first `limit` rows. */
  take(limit: number | undefined): Unit[];
  /** The hash of each of those rows or groups, repeats included. */
  hashesOf(limit: number | undefined): string[];
  has(hash: string): boolean;
  nameOf(task: Task): string | undefined;
  run(task: Task, steps: Steps): Promise<RowResult>;
  outputs(): OutputFile[];
}

export const NOT_ASKED = 'not asked yet: new or changed since the submit';

/** The hashes of an input's rows, and the way back from a hash to its first row. */
export interface RowIndex extends Pick<Work, 'take' | 'hashesOf' | 'has'> {
  hashes: string[];
  /** Nothing when no row has the hash. */
  with<Value>(hash: string, use: (row: number) => Value): Value | undefined;
}

export function indexRows(hashes: string[]): RowIndex {
  const firsts = new Map<string, number>();
  for (const [index, hash] of hashes.entries()) if (!firsts.has(hash)) firsts.set(hash, index);
  return {
    hashes,
    with(hash, use) {
      const row = firsts.get(hash);
      return row === undefined ? undefined : use(row);
    },
    hashesOf: (limit) => hashes.slice(0, limit),
    has: (hash) => firsts.has(hash),
    take: (limit) => hashes.slice(0, limit).flatMap((hash, index) => (firsts.get(hash) === index ? { hash } : [])),
  };
}

export function badJob({ name }: OwnJobSettings, problem: string): OffpeakError {
  return new OffpeakError('bad-config', `Job "${name}": ${problem}`);
}
