import * as z from 'zod';

/** What the publishers remember between runs. */
export const postedSchema = z.object({});

export type Posted = z.infer<typeof postedSchema>;
