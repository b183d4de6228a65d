import { REDACTION_MARK, type Secret } from './repository.js';
import { patternSpans } from './secrets/patterns.js';
import { privateKeySpans } from './secrets/private-keys.js';
import { lintedSpans } from './secrets/secretlint.js';
import type { Span } from './secrets/span.js';
import { isTestFile } from './test-files.js';

const EXAMPLES = /\.(?:mdx?|rst|adoc|txt|example|sample|template)$|(?:^|\/)(?:docs?|examples?|samples?)\//i;
/** A shorter value turns up elsewhere by chance. */
const SHORTEST_REPEAT = 8;

/**
 * Replaces secrets by a mark, keeping every line where it is. More is hidden than `secrets` lists, since a needless
 * mark costs little and a false alarm is posted. A secret is listed once, where it is first recognised.
 */
export async function redact(text: string, path: string): Promise<{ text: string; secrets: Secret[] }> {
  const holdsExamples = isTestFile(path) || EXAMPLES.test(path);
  const found = await spansIn(text, holdsExamples);
  if (found.length === 0) return { text, secrets: [] };

  const parts: string[] = [];
  const secrets: Secret[] = [];
  const reported = new Set<string>();
  let [position, line] = [0, 1];
  for (const { start, end, kind } of merged([...found, ...repeats(text, found)])) {
    const [kept, value] = [text.slice(position, start), text.slice(start, end)];
    parts.push(kept, REDACTION_MARK);
    line += kept.split('\n').length - 1;
    position = end;
    if (!kind || reported.has(value)) continue;
    reported.add(value);
    if (secrets.at(-1)?.line !== line) secrets.push({ line, kind });
  }
  return { text: parts.join('') + text.slice(position), secrets };
}

/** What `redact` would hide, so that it can be hidden in other text too. Never store or send these. */
export async function secretValues(text: string): Promise<string[]> {
  return (await spansIn(text, false)).map(({ start, end }) => text.slice(start, end));
}

async function spansIn(text: string, holdsExamples: boolean): Promise<Span[]> {
  return [...(await lintedSpans(text)), ...privateKeySpans(text), ...patternSpans(text, holdsExamples)];
}

/** Every place that holds a value already found, in one pass however many values there are. */
function repeats(text: string, found: Span[]): Span[] {
  const lengths = new Map<string, Set<number>>();
  const values = new Set(found.map(({ start, end }) => text.slice(start, end)));
  for (const value of values) {
    // A plain word that serves as a password is also a word of the code.
    if (value.length < SHORTEST_REPEAT || /^[a-z_-]+$/.test(value)) continue;
    const ending = value.slice(-SHORTEST_REPEAT);
    lengths.set(ending, (lengths.get(ending) ?? new Set<number>()).add(value.length));
  }
  const spans: Span[] = [];
  for (let end = SHORTEST_REPEAT; lengths.size > 0 && end <= text.length; end++) {
    for (const length of lengths.get(text.slice(end - SHORTEST_REPEAT, end)) ?? []) {
      if (length > end || !values.has(text.slice(end - length, end))) continue;
      // A longer secret may begin with a shorter one.
      spans.push({ start: end - length, end: end + (/^\w*/.exec(text.slice(end, end + 100))?.[0].length ?? 0) });
      // Without this, one character repeated at length would match at every position.
      end += length - 1;
      break;
    }
  }
  return spans;
}

function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (!last || span.start >= last.end) result.push({ ...span });
    else Object.assign(last, { end: Math.max(last.end, span.end), kind: last.kind ?? span.kind });
  }
  return result;
}
