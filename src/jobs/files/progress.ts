import * as z from 'zod';

/** How far each built-in job has come, by job name. */
export const progressSchema = z.record(z.string(), z.object({}));
