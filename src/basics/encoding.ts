import { isUtf8 } from 'node:buffer';
import { OffpeakError } from './errors.js';
import { guessLegacyEncoding } from './legacy-encoding.js';

export interface Decoded {
  /** Without the byte-order mark; line ends are as they were. */
  text: string;
  /** A name that `encodeText` takes, in lower case. */
  encoding: string;
  bom: boolean;
  /** Neither a mark, valid UTF-8 nor the caller said which encoding it is. */
  guessed: boolean;
}

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
const MARKS = Object.entries({
  'utf-8': 'efbbbf',
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
}).map(([encoding, hex]) => ({ encoding, mark: Buffer.from(hex, 'hex') }));

const SAMPLE = 8000;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what text does not hold
const CONTROLS = /[\x00-\x08\x0e-\x19\x1c-\x1f]/g;

/** Reads bytes as text, or gives nothing if they are binary. A byte-order mark overrules `encoding`. */
export async function decodeText(content: Uint8Array, encoding?: string): Promise<Decoded | undefined> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const marked = MARKS.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length)));
  const stated = marked?.encoding ?? encoding?.toLowerCase();
  const found = stated ? { encoding: stated, guessed: false } : await detect(bytes);
  if (!found) return undefined;
  const text = await decode(bytes.subarray(marked?.mark.length), found.encoding);
  return looksBinary(text) ? undefined : { text, ...found, bom: marked !== undefined };
}

/** Adds no byte-order mark. What the encoding cannot hold becomes `?`. */
export async function encodeText(text: string, encoding: string): Promise<Buffer> {
  if (encoding === 'utf-8' || encoding === 'utf-16le') return Buffer.from(text, encoding);
  return (await converter(encoding)).encode(text, encoding, { addBOM: false });
}

async function decode(bytes: Buffer, encoding: string): Promise<string> {
  if (encoding === 'utf-8' || encoding === 'utf-16le') return bytes.toString(encoding);
  // Not TextDecoder: on Node 20 it reads Windows-1252 as Latin-1.
  return (await converter(encoding)).decode(bytes, encoding, { stripBOM: false });
}

async function converter(encoding: string): Promise<typeof import('iconv-lite')> {
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding)) return iconv;
  const message = `There is no encoding "${encoding}". Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.`;
  throw new OffpeakError('bad-config', message);
}

async function detect(bytes: Buffer): Promise<Pick<Decoded, 'encoding' | 'guessed'> | undefined> {
  const sample = bytes.subarray(0, SAMPLE);
  const wide = sample.indexOf(0) === sample.lastIndexOf(0) && sample.length > 2 ? undefined : wideEncoding(sample);
  if (wide && bytes.length % 2 === 0) return { encoding: wide, guessed: true };
  if (isUtf8(bytes)) return { encoding: 'utf-8', guessed: false };
  if (sample.includes(0) || looksBinary(sample.toString('latin1'))) return undefined;
  return { encoding: isMostlyUtf8(bytes) ? 'utf-8' : await guessLegacyEncoding(bytes), guessed: true };
}

/** Without a mark, UTF-16 and UTF-32 show in where the zero bytes of ASCII characters fall. */
function wideEncoding(sample: Buffer): string | undefined {
  const zeros = (offset: number, width: number): number =>
    sample.filter((byte, index) => byte === 0 && index % width === offset).length / (sample.length / width);
  if (zeros(3, 4) === 1 && zeros(2, 4) > 0.8 && zeros(0, 4) < 0.2) return 'utf-32le';
  if (zeros(0, 4) === 1 && zeros(1, 4) > 0.8 && zeros(3, 4) < 0.2) return 'utf-32be';
  const [even, odd] = [zeros(0, 2), zeros(1, 2)];
  if (odd > 0.1 && odd > even * 5) return 'utf-16le';
  if (even > 0.1 && even > odd * 5) return 'utf-16be';
  return undefined;
}

/** A stray byte, or a character cut in half, should not garble the rest of a UTF-8 file. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString('utf8', 0, 1 << 20).replace(/\p{ASCII}+/gu, '');
  const whole = beyondAscii.replaceAll('\ufffd', '').length;
  return whole >= (beyondAscii.length - whole) * 2 && whole > 0;
}

/** Source code may hold the odd control character in a literal. */
function looksBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  const allowed = sample.length < 16 ? 0 : Math.max(2, sample.length / 100);
  return (sample.match(CONTROLS)?.length ?? 0) > allowed;
}
