import * as z from 'zod';
import { digest } from '../../basics/hash.js';
import type { JobSettings } from '../../config/settings.js';

/** A file as one commit has it. */
export const versionSchema = z.object({ path: z.string(), blob: z.string(), mode: z.string(), commit: z.string() });

const handledSchema = z.object({
  blob: z.string(),
  /** Counts the path's tasks, so that an older one that ends late does not replace a newer. */
  turn: z.int(),
  /**
   * Absent when the job did its work. `failed` was billed and `unbilled` was not; `lost` went in a force push before
   * it was done; `left-out` is what the backlog found unfit to send.
   */
  state: z.enum(['failed', 'unbilled', 'lost', 'left-out']).optional(),
  /** What a lost task compared with, which the next one inherits. */
  before: versionSchema.optional(),
});

const jobProgressSchema = z.object({
  /** The last commit submitted. `blobs` outlives it in a force push: see `snapshot.ts`. */
  checkpoint: z.object({ commit: z.string(), time: z.number(), blobs: z.string() }).optional(),
  /** The last blob handled for each path. Keys start with a slash, so that no file is called `__proto__`. */
  files: z.record(z.string(), handledSchema).default({}),
  /** By key: where an unfinished task's file is now, if it was only renamed or reformatted; null if deleted. */
  moved: z.record(z.string(), z.object({ path: z.string(), blob: z.string() }).nullable()).default({}),
  /** Stands for the setting that makes `files` hold, in a job whose verdicts depend on one. */
  question: z.string().optional(),
  /** Only with `backlog`. */
  coverage: z.object({ reviewed: z.int(), total: z.int() }).optional(),
});

/** How far each built-in job has come, by job name. */
export const progressSchema = z.record(z.string(), jobProgressSchema);

export type Version = z.infer<typeof versionSchema>;
export type Handled = z.infer<typeof handledSchema>;
export type JobProgress = z.infer<typeof jobProgressSchema>;

export function progressOf(all: z.infer<typeof progressSchema>, job: string): JobProgress {
  all[job] ??= { files: {}, moved: {} };
  return all[job];
}

export function handledAt({ files }: JobProgress, path: string): Handled | undefined {
  return files[`/${path}`];
}

export function setHandled({ files }: JobProgress, path: string, handled: Handled | undefined): void {
  if (handled) files[`/${path}`] = handled;
  else delete files[`/${path}`];
}

export function handledPaths({ files }: JobProgress): string[] {
  return Object.keys(files).map((key) => key.slice(1));
}

export function isDone(handled: Handled | undefined): boolean {
  return handled !== undefined && handled.state === undefined;
}

/** Another allow list, or another refactoring, is a new question about every file that is taken from now on. */
export function forgetIfQuestionChanged(progress: JobProgress, settings: JobSettings): boolean {
  if (settings.kind !== 'licenses' && settings.kind !== 'refactor') return false;
  const question = digest(settings.kind === 'licenses' ? settings.allow.toSorted().join('\n') : settings.description);
  if (progress.question === question) return false;
  Object.assign(progress, { question, files: {} });
  return true;
}
