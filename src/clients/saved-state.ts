import * as z from 'zod';
import { OffpeakError } from '../basics/errors.js';
import { isObject, parseJson } from '../basics/json.js';
import { shipmentsSchema } from '../engine/shipments-schema.js';

const savedSchema = z.object({ format: z.int(), salt: z.string(), shipments: shipmentsSchema });

/** Checks a state file, which may be of `format` or older. `where` is its path without the ending. */
export function decode(bytes: Buffer, format: number, where: string): z.infer<typeof savedSchema> {
  const saved = parseJson(bytes.toString());
  const afresh = `To start afresh, and pay again for what it holds, delete ${where}.state and ${where}.answers.`;
  if (isObject(saved) && Number(saved.format) > format) {
    throw new OffpeakError('state-newer', `${where}.state is from a newer Offpeak. Upgrade to use it. ${afresh}`);
  }
  const { data, error } = savedSchema.safeParse(saved);
  if (data) return data;
  const field = error.issues[0]?.path.join('.');
  throw new OffpeakError('state-damaged', `${where}.state is damaged${field ? ` at ${field}` : ''}. ${afresh}`);
}
