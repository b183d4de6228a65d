/** A stretch of text to redact. It never crosses a line end. */
export interface Span {
  start: number;
  end: number;
  /** What to report it as. Absent when it is only hidden, being too likely a false alarm. */
  kind?: string;
}

/** What the name of a secret ends in. */
export const NAME =
  /(passw(?:or)?d|passphrase|pwd|_pass|secret|token|credentials?|(?:api|access|auth|private|secret|signing|encryption|master|license)[_.-]?key(?:_base)?)/;

const DUMMY_WORDS =
  /example|sample|dummy|fake|placeholder|change[-_]?(?:me|it)|redacted|your[-_]|[-_]here\b|x{4}|\*{3}|\.{3}|12345|abcde|0{6}/i;
/** How the published key of Azure's storage emulator begins. */
const EMULATOR_KEY = 'Eby8vdM02xNO';
const WEAK_WORDS = /test|mock|secret|passw|token|foo|demo|local|invalid|wrong/i;
const REFERENCE = /^[$%<{@#[(]|\$[{(]|\{\{|#\{|%[sd(]|\{\w*\}/;

/** Whether the value is plainly made up. */
export function isDummy(value: string): boolean {
  return (
    DUMMY_WORDS.test(value) || value.startsWith(EMULATOR_KEY) || new Set(value).size < Math.min(8, value.length / 2)
  );
}

/** Whether the value only says where the secret comes from, as `${PASSWORD}` does. */
export function isReference(value: string): boolean {
  return REFERENCE.test(value);
}

/** Whether a token's value is a name in the code, such as `OAuth2Token`. Passwords and secrets may well be words. */
export function isSymbol(name: string, value: string): boolean {
  if (!/token|credential/i.test(name) || !/^[A-Za-z]\w*$/.test(value)) return false;
  const words = value.match(/[A-Z][a-z]{3,}|(?<=^|_)(?:[a-z]{3,}(?=[A-Z_]|\d\d?[A-Z_])|[A-Z]{2,}(?=_|$))/g) ?? [];
  const spoken = words.filter((word) => /[aeiouy]/i.test(word) && !/[^aeiouy]{5}/i.test(word));
  return spoken.length > 1 && spoken.join('').length >= value.replaceAll('_', '').length * 0.75;
}

/** Generated text changes between digits, capitals and small letters far more often than words do. */
export function looksRandom(value: string): boolean {
  const runs = value.match(/\d+|[A-Z][a-z]{2,}|[A-Z]+|[a-z]+/g) ?? [];
  const length = runs.join('').length;
  return length >= 8 && /\d/.test(value) && /[a-z]/i.test(value) && runs.length >= length * 0.3;
}

/** For values that have no format of their own to vouch for them. */
export function isConvincing(value: string): boolean {
  return value.length >= 12 && looksRandom(value) && !isDummy(value) && !WEAK_WORDS.test(value);
}

/** Whether the value is a path or an address. */
export function isLocation(value: string): boolean {
  return /^(?:\.{0,2}\/\w+\/|\w+:\/\/|arn:)/.test(value);
}

/** Whether the name is that of a token that is random without being secret. */
export function isCursor(text: string, nameAt: number): boolean {
  return /(?:page|next|continuation|sync|csrf|public|publickey|idempotency|client)[_-]?token$/i.test(
    text.slice(Math.max(0, nameAt - 16), nameAt + 5),
  );
}

export function spanOf(match: RegExpExecArray, group: number, kind: string | undefined): Span {
  const [start, end] = match.indices?.[group] ?? [match.index, match.index + match[0].length];
  return { start, end, kind };
}
