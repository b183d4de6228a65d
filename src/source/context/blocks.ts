const WORD = /[A-Za-z_$\u00c0-\uffff][\w$\u00c0-\uffff]*/g;
const WORD_FROM_ITS_START = new RegExp(String.raw`(?<![A-Za-z_$\u00c0-\uffff]\d*)${WORD.source}`, 'y');
/** Searching for each of more names than this takes longer than listing every word. */
const FEW_NAMES = 64;

/** The heading and the entries as one text, or `''` when there are no entries. */
export function headedBlock(heading: string, entries: string[]): string {
  return entries.length === 0 ? '' : withoutFileLines([heading, ...entries].join('\n'));
}

/** A line that starts `File: ` names the file that a request is about, so no text from the repository may. */
export function withoutFileLines(text: string): string {
  return text.includes('File: ') ? text.replace(/^File: /gm, ' File: ') : text;
}

/** The entries that fit in `limit` characters, earlier ones first. One that is too long does not keep out the rest. */
export function fitting<Entry>(entries: Entry[], limit: number, textOf: (entry: Entry) => string): Entry[] {
  let room = limit;
  return entries.filter((entry) => {
    const size = textOf(entry).length + 1;
    if (size > room) return false;
    room -= size;
    return true;
  });
}

/** The identifiers in a text, in order of first use. */
export function wordsOf(text: string): Set<string> {
  return new Set(text.match(WORD));
}

/** Those of the names that are identifiers in a text, in order of first use. */
export function namesUsed(text: string, names: Set<string>): string[] {
  if (names.size > FEW_NAMES) return [...wordsOf(text)].filter((word) => names.has(word));
  return Array.from(names, (name) => ({ name, at: firstUse(text, name) }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at)
    .map(({ name }) => name);
}

function firstUse(text: string, name: string): number {
  for (let at = name ? text.indexOf(name) : -1; at >= 0; at = text.indexOf(name, at + name.length)) {
    WORD_FROM_ITS_START.lastIndex = at;
    if (WORD_FROM_ITS_START.exec(text)?.[0] === name) return at;
  }
  return -1;
}
