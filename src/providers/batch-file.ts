import { MINUTE } from '../basics/time.js';
import { utf8Pieces } from '../basics/utf8-pieces.js';
import type { Request, Result } from '../engine/provider.js';

/** For sending a batch, which may be hundreds of megabytes. */
export const UPLOAD_TIMEOUT = 10 * MINUTE;

const LINE_FEED = 10;

/** Gives nothing for a line that is not a result. */
export type LineReader = (line: string) => Result | undefined;

export function anthropicLine({ id, body }: Request): string {
  return `{"custom_id":${JSON.stringify(id)},"params":${onOneLine(body)}}`;
}

export function openaiLine({ id, endpoint, body }: Request): string {
  return `{"custom_id":${JSON.stringify(id)},"method":"POST","url":${JSON.stringify(endpoint)},"body":${onOneLine(body)}}`;
}

function onOneLine(json: string): string {
  return json.includes('\n') ? json.replace(/[\r\n]/g, ' ') : json;
}

/** The requests' lines with `separator` between them. Built in pieces, so that the whole is held once, off the heap. */
export function packLines(requests: Request[], line: (request: Request) => string, separator: string): Blob[] {
  const texts = function* (): Generator<string> {
    for (const [index, request] of requests.entries()) yield index === 0 ? line(request) : separator + line(request);
  };
  return Array.from(utf8Pieces(texts()), (piece) => new Blob([piece]));
}

/** Splits bytes at line feeds alone, so that no chunk boundary, carriage return or bad line spoils another line. */
export async function* readResults(chunks: AsyncIterable<Uint8Array> | null, read: LineReader): AsyncGenerator<Result> {
  let begun: Buffer[] = [];
  for await (const chunk of chunks ?? []) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    let start = 0;
    for (let end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
      const line =
        begun.length > 0
          ? Buffer.concat([...begun, bytes.subarray(0, end)]).toString()
          : bytes.toString('utf8', start, end);
      if (begun.length > 0) begun = [];
      start = end + 1;
      const result = read(line.trim());
      if (result) yield result;
    }
    if (start < bytes.length) begun.push(bytes.subarray(start));
  }
  const last = read(Buffer.concat(begun).toString().trim());
  if (last) yield last;
}
