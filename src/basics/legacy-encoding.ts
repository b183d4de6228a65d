const WESTERN = 'windows-1252';
const MULTI_BYTE = ['shift_jis', 'euc-jp', 'euc-kr', 'gb18030', 'big5'];
const OTHER_LATIN = ['windows-1250', 'iso-8859-2', 'windows-1254', 'iso-8859-9'];
/** Fewer accented letters than this cannot tell one Latin code page from another. */
const LATIN_EVIDENCE = 20;
/** One or two high bytes among plain letters. */
const ACCENTED_WORD = /[a-z]{2}[\xc0-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff][a-z]{3}/gi;

/** The likeliest code page of bytes that are not Unicode. Windows-1252 wins unless there is evidence against it. */
export async function guessLegacyEncoding(bytes: Buffer): Promise<string> {
  // The detector counts letter sequences, so the ASCII around the words in question would drown them.
  const lines = bytes
    .toString('latin1')
    .split(/[\r\n]/)
    .filter(hasHighByte)
    .join('\n')
    .slice(0, 50_000);
  const high = lines.replace(/[^\x80-\xff]+/g, '').length;
  const runs = lines.match(/[\x80-\xff]{3,}/g) ?? [];
  const accentedWords = lines.match(ACCENTED_WORD)?.length ?? 0;
  const isAlphabetOfItsOwn = runs.join('').length > Math.max(3, high / 2) && runs.length >= accentedWords;
  const sample = isAlphabetOfItsOwn
    ? lines
        .split(/[\s"',;=()]+/)
        .filter(hasHighByte)
        .join(' ')
    : lines;

  // Once bundled, a CommonJS package that is imported late has only its default export.
  const [{ default: chardet }, { default: iconv }] = await Promise.all([import('chardet'), import('iconv-lite')]);
  const sampleBytes = Buffer.from(sample, 'latin1');
  const candidates = chardet
    .analyse(sampleBytes)
    .map(({ name, confidence }) => ({ name: name.toLowerCase(), confidence }))
    .filter(({ name }) => !name.startsWith('utf') && iconv.encodingExists(name))
    .filter(({ name }) => !iconv.decode(sampleBytes, name).slice(0, -1).includes('\ufffd'));

  const isWestern = (name: string): boolean => name === WESTERN || name === 'iso-8859-1';
  const western = candidates.find(({ name }) => isWestern(name))?.confidence ?? 0;
  const best = candidates.find(({ name, confidence }) => {
    if (isWestern(name)) return false;
    if (OTHER_LATIN.includes(name)) return !isAlphabetOfItsOwn && high >= LATIN_EVIDENCE && confidence > western * 1.2;
    // Half of a Shift JIS character may be an ASCII letter, so its text need not come in runs of high bytes.
    if (name === 'shift_jis' && /[\u3040-\u30ff]{2}/.test(iconv.decode(sampleBytes, name))) return true;
    return isAlphabetOfItsOwn || (MULTI_BYTE.includes(name) && confidence >= 80);
  });
  return best?.name ?? WESTERN;
}

function hasHighByte(text: string): boolean {
  return /[\x80-\xff]/.test(text);
}
