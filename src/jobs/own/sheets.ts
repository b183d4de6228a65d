import * as z from 'zod';
import { digest } from '../../basics/hash.js';
import { DAY } from '../../basics/time.js';

const RECIPE_LENGTH = 8;
/** Long enough to notice that a job ran on a filtered or cut-off table. */
const KEPT_AFTER_LEAVING = 7 * DAY;

function byKey<Value extends z.ZodType>(value: Value): z.ZodDefault<z.ZodRecord<z.ZodString, Value>> {
  return z.record(z.string(), value).default(() => ({}));
}

/** A key is a recipe (a hash of the prompt, schema and model), then a hash of what one row or group puts in. */
const sheetSchema = z.object({
  /** Of the last submit. The output is made with them, whatever has changed since. */
  recipe: z.string().default(''),
  limit: z.int().optional(),
  /** Rows in its input. */
  size: z.int().optional(),
  groups: z.array(z.object({ hash: z.string(), name: z.string() })).default(() => []),
  /** Whether the output has yet to be written. */
  due: z.boolean().default(false),
  /** Whether the output that was last written covered every row. */
  whole: z.boolean().optional(),
  /** The size and time of the output as the sandbox left it. */
  samples: z.string().optional(),
  /** JSON text. */
  answers: byKey(z.string()),
  errors: byKey(z.string()),
  /** Requests whose answers the engine keeps, because `answers` does not stand in for them. */
  requests: byKey(z.array(z.string())),
  /** A module's `once` results, as pairs of step and JSON text. */
  effects: byKey(z.array(z.tuple([z.string(), z.string()]))),
  transcripts: byKey(z.string()),
  /** Groups that were worked on while some of their rows were away, or under another prompt. */
  disturbed: byKey(z.literal(true)),
  /** When a row was first missed. */
  left: byKey(z.number()),
});

/** What each of the user's own jobs remembers between runs, by job name. */
export const sheetsSchema = z.record(z.string(), sheetSchema);

export type Sheet = z.infer<typeof sheetSchema>;
type Sheets = z.infer<typeof sheetsSchema>;

export function findSheet(sheets: Sheets, job: string): Sheet | undefined {
  return Object.hasOwn(sheets, job) ? sheets[job] : undefined;
}

export function openSheet(sheets: Sheets, job: string): Sheet {
  const sheet = findSheet(sheets, job) ?? sheetSchema.parse({});
  sheets[job] = sheet;
  return sheet;
}

export function recipeOf(...parts: unknown[]): string {
  return digest(JSON.stringify(parts), RECIPE_LENGTH);
}

export function hashIn(key: string): string {
  return key.slice(RECIPE_LENGTH);
}

/**
 * Forgets rows that have been out of the input for a week, and the answers to earlier prompts. A trial with `limit`
 * leaves those, since the user may well go back to the prompt that they had.
 */
export function pruneSheet(sheet: Sheet, isInInput: (hash: string) => boolean, now: number): void {
  const { answers, errors, requests, effects, transcripts, disturbed } = sheet;
  const left: Sheet['left'] = {};
  function isWanted(key: string, isReusable: boolean): boolean {
    const isCurrent = key.startsWith(sheet.recipe);
    if (!isCurrent && sheet.limit !== undefined) return true;
    if (isCurrent && isInInput(hashIn(key))) return true;
    const since = sheet.left[key] ?? now;
    if ((!isCurrent && !isReusable) || now - since >= KEPT_AFTER_LEAVING) return false;
    left[key] = since;
    return true;
  }
  for (const entries of [answers, errors, requests, effects, transcripts, disturbed]) {
    for (const key in entries) if (!isWanted(key, entries === requests)) delete entries[key];
  }
  sheet.left = left;
}
