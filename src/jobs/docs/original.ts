import { decodeText, encodeText } from '../../basics/encoding.js';
import type { Difference } from '../differences.js';

export interface Splice {
  start: number;
  end: number;
  bytes: string;
}

/** A file as it is stored, secrets and all. Nothing here may reach a model or the state. */
export interface Original {
  /** With LF line ends. */
  text: string;
  /** Whether the file's encoding has all of these characters. */
  canHold(text: string): Promise<boolean>;
  /** The same changes in bytes of the stored file, each new line ending as the line that it joins does. */
  splices(changes: Difference[]): Promise<Splice[]>;
}

/** Nothing when the text cannot be traced back to the bytes, as with a damaged or a stateful encoding. */
export async function originalOf(bytes: Buffer): Promise<Original | undefined> {
  const decoded = await decodeText(bytes);
  if (!decoded || /2022|utf-7/.test(decoded.encoding)) return undefined;
  const { text: stored, encoding, bom } = decoded;
  const encode = (part: string): Promise<Buffer> => encodeText(part, encoding);
  const mark = await encode(bom ? '\ufeff' : '');
  // The parsers do not take a lone CR for a line end, but some compilers do.
  if (/\r(?!\n)/.test(stored) || !Buffer.concat([mark, await encode(stored)]).equals(bytes)) return undefined;

  async function splices(changes: Difference[]): Promise<Splice[]> {
    let [plainAt, storedAt, byteAt] = [0, 0, mark.length];
    async function advance(to: number): Promise<number> {
      const from = storedAt;
      for (; plainAt < to; plainAt++) storedAt += stored[storedAt] === '\r' ? 2 : 1;
      byteAt += (await encode(stored.slice(from, storedAt))).length;
      return byteAt;
    }
    const result: Splice[] = [];
    for (const change of changes) {
      const start = await advance(change.start);
      const added = await encode(change.text.replaceAll('\n', lineEndAt(stored, storedAt)));
      result.push({ start, end: await advance(change.end), bytes: added.toString('base64') });
    }
    return result;
  }

  async function canHold(text: string): Promise<boolean> {
    // The padding keeps a short text from being taken for a byte-order mark.
    return (await decodeText(await encode(` ${text}`), encoding))?.text === ` ${text}`;
  }

  return { text: stored.replaceAll('\r\n', '\n'), canHold, splices };
}

function lineEndAt(text: string, offset: number): string {
  const next = text.indexOf('\n', offset);
  return text[(next < 0 ? text.lastIndexOf('\n') : next) - 1] === '\r' ? '\r\n' : '\n';
}
