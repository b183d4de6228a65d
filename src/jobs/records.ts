import * as z from 'zod';
import { bookSchema } from '../findings/book.js';
import { progressSchema } from './files/progress.js';
import { sheetsSchema } from './own/sheets.js';
import { proposalsSchema } from './proposal.js';

/** What jobs remember between runs. Jobs change it in place; the commands save it. */
export const recordsSchema = z.object({
  progress: progressSchema.prefault({}),
  book: bookSchema.prefault({}),
  proposals: proposalsSchema.prefault({}),
  sheets: sheetsSchema.prefault({}),
});

export type Records = z.infer<typeof recordsSchema>;
