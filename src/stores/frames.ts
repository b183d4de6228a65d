import { createGunzip, gzipSync } from 'node:zlib';

const FRAME_LENGTH = 1 << 20;
const NEWLINE = 0x0a;

/** Gzips lines a megabyte at a time, since all of them may be too long for one string. Any gunzip reads the result. */
export function packLines(lines: Iterable<string>): Buffer {
  const frames: Buffer[] = [];
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < FRAME_LENGTH) continue;
    frames.push(gzipSync(text, { level: 3 }));
    text = '';
  }
  return Buffer.concat([...frames, gzipSync(text)]);
}

/** Throws when the bytes are not whole gzip, or their last line is cut off. */
export async function* unpackLines(bytes: Buffer): AsyncGenerator<string> {
  const chunks: AsyncIterable<Buffer> = createGunzip({ chunkSize: FRAME_LENGTH / 4 }).end(bytes);
  let started: Buffer[] = [];
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      yield Buffer.concat([...started, chunk.subarray(start, end)]).toString();
      started = [];
      start = end + 1;
    }
    if (start < chunk.length) started.push(chunk.subarray(start));
  }
  if (started.length > 0) throw new Error('its last line is cut off');
}
