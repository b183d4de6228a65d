import { digest } from '../basics/hash.js';
import { type Code, flatten, isTrivial, occurrences, type Span, spanAt, textOf } from './code.js';
import { undress, undressed } from './dressing.js';
import type { Place } from './finding.js';
import { homeOf, likeness, printOf, surroundingsOf } from './surroundings.js';

const EDGE_LENGTH = 12;
const MOST_HOMES = 8;
/** Two words at least, so that Python's `total // count` is not taken for one. */
const TRAILING_COMMENT = /(?<=\S) +(?:\/\/|#) ?[A-Za-z]+:? [A-Za-z][^"\n]{0,200}$/;
const COMMENT_START = /^ (?:\/ [/*]|#) /;

const ALONE: NonNullable<Place['twins']> = { count: 1, nth: 0, likeness: 0, homes: [] };

/** What is needed to find code again. Without the text of the quote, the hashes do. */
export interface Trace {
  quote: string;
  place?: Place;
}

/** What has to stay for quoted lines to count as still there. */
function essence(quote: string): string {
  return flatten(quote.replace(TRAILING_COMMENT, ''));
}

export function placeOf(code: Code, span: Span): Place {
  const quote = textOf(code, span);
  const flattened = essence(quote);
  const place: Place = {
    hash: digest(flattened, 12),
    size: flattened.length,
    lines: printsOf(code, span),
    edges: edgesAt(code, code.offsets[span.start - 1] ?? 0, flattened.length),
    ...surroundingsOf(code, span),
  };
  const all = candidates(code, { quote, place });
  const others = all.filter(({ start }) => start !== span.start);
  if (others.length === 0) return place;
  const homes = new Set(others.map((other) => homeOf(code, other)));
  homes.delete(homeOf(code, span));
  const twins = {
    homes: [...homes].slice(0, MOST_HOMES),
    count: others.length + 1,
    nth: others.filter(({ start }) => start < span.start).length,
    likeness: others.reduce((most, other) => Math.max(most, likeness(place, code, other)), 0),
  };
  return { ...place, twins };
}

/** Hashes of the span's lines that are not trivial. */
export function printsOf(code: Code, { start, end }: Span): string[] {
  const keys = code.keys.slice(start - 1, end).filter((key) => !isTrivial(key));
  return keys.slice(0, 12).map(printOf);
}

function edgesAt({ flat }: Code, offset: number, size: number): string[] {
  const end = offset + size;
  return [flat.slice(Math.max(0, offset - EDGE_LENGTH), offset), flat.slice(end, end + EDGE_LENGTH)].map(printOf);
}

/** Wherever the code stands, in the order of the file. Comments and a formatter's brackets may have come or gone. */
function candidates(code: Code, trace: Trace): Span[] {
  const exact = exactCandidates(code, trace);
  const [bareCode, bareTrace] = [undressed(code), undressedTrace(trace)];
  if (bareCode === code && bareTrace === trace) return exact;
  const ends = new Set(exact.flatMap(({ start, end }) => [start, end]));
  const further = exactCandidates(bareCode, bareTrace).filter(({ start, end }) => !ends.has(start) && !ends.has(end));
  return [...exact, ...further].sort((one, other) => one.start - other.start);
}

function undressedTrace(trace: Trace): Trace {
  const { quote, place } = trace;
  const bare = undress(quote);
  if (bare === quote || (place && digest(essence(quote), 12) !== place.hash)) return trace;
  // A quote that is all comment, such as a licence notice, has to stay as it is.
  if (isTrivial(bare)) return trace;
  const flattened = essence(bare);
  return { quote: bare, place: place && { ...place, hash: digest(flattened, 12), size: flattened.length } };
}

/** Wherever the code stands as it did. `save()` is not in `await save()`, but is in a line that a formatter joined. */
function exactCandidates(code: Code, { quote, place }: Trace): Span[] {
  const flattened = essence(quote);
  const size = place?.size ?? flattened.length;
  const { breaks } = code;
  const endsLine = (end: number): boolean => breaks.has(end) || COMMENT_START.test(code.flat.slice(end, end + 6));
  const isWhole = (offset: number): boolean => {
    const [starts, ends] = [breaks.has(offset), endsLine(offset + size)];
    if (starts && ends) return true;
    const [before, after] = edgesAt(code, offset, size);
    return (starts || before === place?.edges[0]) && (ends || after === place?.edges[1]);
  };
  const hasHash = (offset: number): boolean =>
    endsLine(offset + size) && digest(code.flat.slice(offset, offset + size), 12) === place?.hash;

  const hasText = !place || digest(flattened, 12) === place.hash;
  const offsets = hasText ? occurrences(code, flattened).filter(isWhole) : [...breaks].filter(hasHash);
  return offsets.map((offset) => spanAt(code, offset, size));
}

/**
 * Where the code is now, or nothing if it is gone. Among like lines the surroundings decide. With `wasGone`, like
 * code in quite other surroundings is not taken for its return.
 */
export function locate(code: Code, trace: Trace, wasGone = false): Span | undefined {
  const { place } = trace;
  const spans = candidates(code, trace);
  if (!place) return spans[0];

  const { count, nth, likeness: rival, homes } = place.twins ?? ALONE;
  const ranked = spans
    .map((span, index) => ({ span, score: likeness(place, code, span), shift: Math.abs(index - nth) }))
    .filter(({ span }) => !homes.includes(homeOf(code, span)))
    .sort((one, other) => other.score - one.score || one.shift - other.shift);
  const [best] = ranked;
  if (!best || best.score > rival) return best?.span;

  // Nothing here is more like the original than its twin was, so this may be the twin: go by the count.
  if (wasGone || spans.length < count) return undefined;
  const inOrder = spans.length === count ? ranked.find(({ shift }) => shift === 0) : undefined;
  return (inOrder ?? best).span;
}
