const PIECE_BYTES = 1 << 18;
/** The most bytes that one UTF-16 unit takes in UTF-8. */
const WIDEST = 3;

/**
 * Many texts as a few large pieces of UTF-8, without ever joining them on the heap. The pieces share one buffer, so each
 * must be written or copied before the next is asked for.
 */
export function* utf8Pieces(texts: Iterable<string>): Generator<Buffer<ArrayBuffer>> {
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  let used = 0;
  for (const text of texts) {
    if (used > 0 && used + text.length * WIDEST > PIECE_BYTES) {
      yield buffer.subarray(0, used);
      used = 0;
    }
    if (text.length * WIDEST > PIECE_BYTES) yield Buffer.from(text);
    else used += buffer.write(text, used);
  }
  if (used > 0) yield buffer.subarray(0, used);
}
