import { type Code, flatten, isTrivial, occurrences, type Span, spanAt, wordsOf } from './code.js';

/** A longer quote is cut to this many lines, or any edit nearby would count as the end of the finding. */
const MOST_LINES = 12;

/** What a model may copy along with the code, in the order in which it is taken off. */
const WRAPPINGS = [
  /^```[\w+#-]*\n|\n```$|^`|`$/g,
  /^-\|.*$|^old\|/gm,
  /^[ \t]{0,40}[+>*]?[ \t]{0,8}L?\d{1,7}(?:[ \t]{0,4}[+>*]?[ \t]{0,4}[|│:→]|[+>*]?(?=\s|$))/gm,
  /^[+>]/gm,
];

/** The lines that a quote stands on. The model's own line number only chooses among several matches. */
export function anchor(code: Code, quote: string, line: number): Span | undefined {
  let text = quote.trim();
  let spans = matches(code, text);
  for (const wrapping of WRAPPINGS) {
    if (spans.length > 0) break;
    text = text.replace(wrapping, '');
    spans = matches(code, text);
  }
  const distance = ({ start, end }: Span): number => Math.max(start - line, line - end, 0);
  const [nearest] = spans.sort((one, other) => distance(one) - distance(other));
  if (!nearest || !isTrivial(text)) return nearest && tighten(code, nearest);
  // `} else {` or `break;` may be the very fault, but any file has those, so the model's line has to agree.
  const isKeywordLine = distance(nearest) === 0 && wordsOf(code.lines[line - 1] ?? '').length > 0;
  return isKeywordLine ? { start: line, end: line } : undefined;
}

function matches(code: Code, quote: string): Span[] {
  if (wordsOf(quote).length === 0) return [];
  const flattened = flatten(quote);
  const spans = occurrences(code, flattened).map((offset) => spanAt(code, offset, flattened.length));
  // A lone name, such as `items`, shows nothing unless it is all that its line holds.
  const isLoneWord = wordsOf(quote)[0] === flattened.trim();
  return isLoneWord ? spans.filter(({ start }) => code.keys[start - 1] === flattened) : spans;
}

/** Drops the closing brackets and the like at either end, which say nothing about where the defect is. */
function tighten(code: Code, span: Span): Span {
  const isFiller = (line: number): boolean => isTrivial(code.lines[line - 1] ?? '');
  let { start, end } = span;
  while (start < end && isFiller(start)) start++;
  end = Math.min(end, start + MOST_LINES - 1);
  while (end > start && isFiller(end)) end--;
  return { start, end };
}
