import * as z from 'zod';
import { OffpeakError } from '../../basics/errors.js';
import type { Task } from '../../engine/steps.js';
import { versionSchema } from './progress.js';

const inputSchema = versionSchema.extend({
  turn: z.int(),
  before: versionSchema.optional(),
  /** Where it differs from `before`, in case that is lost: see `lost-version.ts`. */
  edits: z.array(z.tuple([z.int().min(0), z.int().min(0), z.int().min(0)])).optional(),
});

/** What is stored of one file's task. */
export type FileInput = z.infer<typeof inputSchema>;

export function taskOf(job: string, input: FileInput): Task {
  return { job, key: `${input.blob.slice(0, 12)} ${input.turn} ${input.path}`, input };
}

export function inputOf({ job, input }: Task): FileInput {
  const parsed = inputSchema.safeParse(input);
  if (parsed.success) return parsed.data;
  const message = `The state holds a task of the job ${job} that names no file. Start afresh with another state-name.`;
  throw new OffpeakError('state-damaged', message);
}
