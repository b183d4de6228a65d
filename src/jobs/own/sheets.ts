import * as z from 'zod';

/** What each of the user's own jobs remembers between runs, by job name. */
export const sheetsSchema = z.record(z.string(), z.object({}));
