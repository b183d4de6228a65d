import type { Span } from './span.js';

const BEGIN = /-{4,5} ?BEGIN [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)? ?-{4,5}/g;
/** Base64 that does not start with the letter of an escape such as `\n`. */
const BASE64 = /(?<!\\)[A-Za-z\d+/]+={0,2}/g;
/** The most text between two pieces of a key: headers, quotes, indentation, a call to `append`. */
const GAP = 250;

/**
 * The base64 of PEM keys, piece by piece, so that the quotes and operators around a key in code stay as they are.
 * A key that is cut short counts too; code that merely names the header does not.
 */
export function privateKeySpans(text: string): Span[] {
  const starts = text.includes('PRIVATE KEY') ? [...text.matchAll(BEGIN)] : [];
  return starts.flatMap((begin, index) => {
    const from = begin.index + begin[0].length;
    const [body = ''] = text.slice(from, starts[index + 1]?.index).split(/-{4} ?END /, 1);
    const pieces = piecesOf(body).map(({ start, end }) => ({ start: from + start, end: from + end }));
    const length = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
    return pieces.map((piece, place) => (place === 0 && length >= 60 ? { ...piece, kind: 'private key' } : piece));
  });
}

function piecesOf(body: string): Span[] {
  const pieces: Span[] = [];
  let reached = 0;
  for (const { 0: run, index: start } of body.matchAll(BASE64)) {
    if (start - reached > GAP) break;
    const end = start + run.length;
    const isLine = run.length >= 40 || (run.length >= 16 && /[\d+/]/.test(run) && /[A-Z]/.test(run));
    const isTail = pieces.length > 0 && run.length % 4 === 0 && /^(?:[\\\r\n"'`-]|$)/.test(body.slice(end, end + 1));
    if (isLine || isTail) pieces.push({ start, end });
    if (isLine) reached = end;
  }
  return pieces;
}
