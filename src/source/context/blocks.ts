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
  return new Set(text.match(/[A-Za-z_$\u00c0-\uffff][\w$\u00c0-\uffff]*/g));
}
