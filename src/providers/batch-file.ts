import { MINUTE } from '../basics/time.js';
import { utf8Pieces } from '../basics/utf8-pieces.js';
import type { Request, Result } from '../engine/provider.js';
import { notTheApi } from './failures.js';

/** For sending a batch, which may be hundreds of megabytes. */
export const UPLOAD_TIMEOUT = 10 * MINUTE;

const LINE_FEED = 10;
const PAGE = /^\s*<(?:!doctype|html|head|body)/i;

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
export async function* readResults(
  chunks: AsyncIterable<Uint8Array> | null,
  read: LineReader,
): AsyncGenerator<Result[]> {
  let begun: Uint8Array[] = [];
  for await (const chunk of chunks ?? []) {
    // Told by its start, since a careless service may label results as HTML.
    if (begun.length === 0 && PAGE.test(Buffer.from(chunk.subarray(0, 64)).toString())) throw notTheApi();
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) {
      yield readLines([...begun, chunk.subarray(0, end)], read);
      begun = [];
    }
    begun.push(chunk.subarray(end));
  }
  yield readLines(begun, read);
}

function readLines(parts: Uint8Array[], read: LineReader): Result[] {
  const bytes = Buffer.concat(parts);
  const results: Result[] = [];
  for (let start = 0; start < bytes.length; ) {
    const feed = bytes.indexOf(LINE_FEED, start);
    const end = feed < 0 ? bytes.length : feed;
    // Each line is decoded by itself, so that one which is kept does not keep its neighbours alive.
    const result = read(bytes.toString('utf8', start, end).trim());
    if (result) results.push(result);
    start = end + 1;
  }
  return results;
}
