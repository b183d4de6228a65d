import { namedValues } from './named-values.js';
import {
  isConvincing,
  isCursor,
  isDummy,
  isLocation,
  isReference,
  isSymbol,
  looksRandom,
  NAME,
  type Span,
  spanOf,
} from './span.js';

/** Formats that secretlint lacks, or knows only at one length. The group is the secret; no kind, no report. */
const FORMATS: { pattern: RegExp; kind?: string }[] = [
  // Browser keys for Maps and Firebase have this form and are public by design.
  { pattern: /\b(AIza[\w-]{35})/dg },
  { pattern: /\b(GOCSPX-[\w-]{28})/dg, kind: 'Google client secret' },
  { pattern: /\b(ya29\.[\w.-]{40,})/dg, kind: 'Google access token' },
  // Most that are committed have expired or are examples.
  { pattern: /(?<![\w-])(eyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{10,})/dg },
  { pattern: /\b(sk-ant-[\w-]{32,})/dg, kind: 'Anthropic key' },
  { pattern: /\b(sk-(?:proj|svcacct|admin)-[\w-]{32,}|sk-[A-Za-z\d]{32,})/dg, kind: 'OpenAI key' },
  { pattern: /\b(gh[pousr]_[A-Za-z\d]{30,})/dg, kind: 'GitHub token' },
  { pattern: /\b(pypi-AgE[\w-]{50,})/dg, kind: 'PyPI token' },
  { pattern: /\b(do[opr]_v1_[a-f\d]{64})/dg, kind: 'DigitalOcean token' },
  { pattern: /\b(whsec_[A-Za-z\d+/=]{24,})/dg, kind: 'webhook secret' },
  { pattern: /\b(AGE-SECRET-KEY-1[A-Z\d]{58})/dg, kind: 'age key' },
  { pattern: /(?:AccountKey|SharedAccessKey)=([A-Za-z\d+/]{40,}={0,2})/dg, kind: 'Azure key' },
  { pattern: /discord(?:app)?\.com\/api\/webhooks\/\d+\/([\w-]{40,})/dg, kind: 'Discord webhook' },
  { pattern: /\b(?:Bearer|Basic) ([\w.+/~-]{20,}={0,2})/dg },
];
const ANY_FORMAT = new RegExp(FORMATS.map(({ pattern }) => pattern.source).join('|'));

const URL_PASSWORD = /:\/\/([^\s:/@'"`]{0,100}):([^\s/'"`]{3,200})@([\w.-]{0,100})/dg;
/** `user:password` with no scheme before it, each with text that every match holds: Go's MySQL address, and curl's flag. */
const LOGINS = [
  { hint: '@tcp(', pattern: /["`][\w.-]{1,100}:([^\s"`]{6,200})@tcp\(/dg },
  { hint: 'curl ', pattern: /\s(?:-u|--user) ["']?[\w.@-]{1,100}:([^\s"']{6,200})/dg },
];
const LOCAL_HOST = /^(?:localhost|127\.0\.0\.1)$|(?:^|\.)example(?:\.\w+)?$/;

// An optional type, as in `password: string = "…"`, then any language's way of assigning.
const ASSIGNS = /["'`\]]{0,2}(?::? {1,4}&?(?:[sS]tring|str))?[ \t]{0,40}(?::=|=>|[:=]|>)\s{0,80}/;
const VALUE = /(?:[bru@]?(?:"([^"\s]{6,500})"|'([^'\s]{6,500})'|`([^`\s]{6,500})`)|([\w+/=!~-]{8,500})(?=[\s;&"'<]|$))/;
const ASSIGNMENT = new RegExp(NAME.source + ASSIGNS.source + VALUE.source, 'dgi');

/** Secrets that secretlint misses. In tests and documents, only those with a format of their own are reported. */
export function patternSpans(text: string, holdsExamples: boolean): Span[] {
  const guesses = [...urlPasswords(text), ...loginPasswords(text), ...assignments(text), ...namedValues(text)];
  return [...formats(text), ...(holdsExamples ? guesses.map(({ start, end }) => ({ start, end })) : guesses)];
}

function* formats(text: string): Generator<Span> {
  if (!ANY_FORMAT.test(text)) return;
  for (const { pattern, kind } of FORMATS) {
    for (const match of text.matchAll(pattern)) {
      const value = match[1] ?? '';
      if (kind || /\d/.test(value)) yield spanOf(match, 1, looksRandom(value) && !isDummy(value) ? kind : undefined);
    }
  }
}

function* urlPasswords(text: string): Generator<Span> {
  for (const match of text.matchAll(URL_PASSWORD)) {
    const [, user, password = '', host = ''] = match;
    if (isReference(password) || password === user || /^(?:pass(?:word)?|secret|pwd|x-oauth-basic)$/i.test(password))
      continue;
    const isReal = isConvincing(password) || (looksRandom(password) && !isDummy(password) && !LOCAL_HOST.test(host));
    yield spanOf(match, 2, isReal ? 'password in a URL' : undefined);
  }
}

function* loginPasswords(text: string): Generator<Span> {
  for (const { pattern } of LOGINS.filter(({ hint }) => text.includes(hint))) {
    for (const match of text.matchAll(pattern)) {
      const [, password = ''] = match;
      if (isReference(password) || !/\d/.test(password)) continue;
      yield spanOf(match, 1, isConvincing(password) ? 'password' : undefined);
    }
  }
}

function* assignments(text: string): Generator<Span> {
  for (const match of text.matchAll(ASSIGNMENT)) {
    const group = [2, 3, 4, 5].find((index) => match[index] !== undefined) ?? 5;
    const value = match[group] ?? '';
    if (isReference(value) || isLocation(value) || isSymbol(match[1] ?? '', value)) continue;
    const isPassword = /pass|pwd/i.test(match[1] ?? '');
    // Without quotes a word with a digit in it may be a variable, and hiding it would change the code's meaning.
    const isChosen = group < 5 ? /[\d!@#$%^&*]/.test(value) : /\d/.test(value) && /[A-Z]{3}=/.test(match[0]);
    if (!looksRandom(value) && !(isPassword && isChosen)) continue;
    // Page tokens, contract addresses and the like are random without being secret.
    const isReal = isConvincing(value) && !value.startsWith('0x') && !isCursor(text, match.index);
    yield spanOf(match, group, isReal ? (isPassword ? 'password' : 'key or token') : undefined);
  }
}
