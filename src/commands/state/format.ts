import { createHash, type Hash } from 'node:crypto';
import * as z from 'zod';
import { messageOf } from '../../basics/errors.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { packLines, unpackLines } from '../../stores/frames.js';
import { fromPieces, toPieces } from '../../stores/pieces.js';
import { fromStored, type State, storedSchema, toStored } from './state.js';

/** Raise it for any change that an older release would misread or drop; then add a migration and a fixture. */
export const FORMAT = 1;

const versionSchema = z.object({ offpeak: z.int().positive() });
const headerSchema = z.object({ savedAt: z.number() });

export type Decoded = { state: State; savedAt: number } | { newer: number } | { damage: string };

function* hashed(lines: Iterable<string>, hash: Hash): Generator<string> {
  for (const line of lines) {
    hash.update(line);
    yield line;
  }
}

/** Gzipped lines of JSON: a header with the format's version, then the state. The fingerprint leaves out the header. */
export function encodeState(state: State, savedAt: number): { bytes: Buffer; fingerprint: string } {
  const hash = createHash('sha256');
  const header = packLines([JSON.stringify({ offpeak: FORMAT, savedAt })]);
  const body = packLines(hashed(toPieces(toStored(state)), hash));
  return { bytes: Buffer.concat([header, body]), fingerprint: hash.digest('hex') };
}

export function fingerprintOf(state: State): string {
  const hash = createHash('sha256');
  for (const line of toPieces(toStored(state))) hash.update(line);
  return hash.digest('hex');
}

/** Says where the damage is and quotes none of it, since sealed state may hold what must not be logged. */
function damageOf(error: unknown): string {
  if (error instanceof SyntaxError) return 'it is not valid JSON';
  if (!(error instanceof z.ZodError)) return messageOf(error);
  return `it has a wrong value at ${clip(oneLine(error.issues[0]?.path.join('.') || 'its top'), 100)}`;
}

/** Never throws, whatever the bytes. */
export async function decodeState(bytes: Buffer): Promise<Decoded> {
  const lines = unpackLines(bytes);
  try {
    const header: unknown = JSON.parse((await lines.next()).value ?? '');
    const { offpeak: format } = versionSchema.parse(header);
    if (format > FORMAT) return { newer: format };
    return { ...headerSchema.parse(header), state: fromStored(storedSchema.parse(await fromPieces(lines))) };
  } catch (error) {
    return { damage: damageOf(error) };
  } finally {
    await lines.return(undefined);
  }
}
