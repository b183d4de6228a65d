import {
  isConvincing,
  isCursor,
  isLocation,
  isReference,
  isSymbol,
  looksRandom,
  NAME,
  type Span,
  spanOf,
} from './span.js';

/** Names that often hold something harmless, so that their values are hidden and not reported. "Pass `x`" is prose. */
const VAGUE_NAME = /\bpass\b(?! `)|_key\b/;
const STAGE = /(?:_?(?:prod(?:uction)?|live|staging|dev|v?\d))?/;

/** What may stand between a name and its quoted value. */
const LINKS = [
  // An argument after its name: `define('DB_PASSWORD', …)`, `getenv("TOKEN", …)`.
  /(?<=["'][\w.-]{1,60})["'],\s{0,40}/,
  // A default or a comparison.
  /["'\])]{0,2} ?(?:\|\||\?\?|\?:|or|[=!]==?)\s{0,40}/,
  // A setter, an initialiser, a macro or SQL.
  /(?<=\b(?:set|with)\w{1,30})\(|\.equals\(|\{|[ \t]{1,40}/,
  // A declaration with a type, or with a conversion of the value.
  /["'\]]{0,2}(?:\[\w{0,30}\]|: [\w&'[\]?| ]{1,30}| \{[\w; ]{1,30}\})?[ \t]{0,40}(?::?=|:)\s{0,40}(?:(?:String::from|\[\]byte|new String|Buffer\.from)?\(\s{0,40})?/,
  // A Terraform variable.
  /" \{[^{}]{0,200}?\bdefault {0,20}= /,
];
/** And before one that needs no quotes: Kubernetes, a shell's default, a Dockerfile, a flag. */
const BARE_LINK = /["']?\s{1,80}value: |:-|(?<=(?:\bENV |\s--)[\w-]{1,60}) /;
const QUOTED = /[bru@]?["'`]([^"'`\s]{8,500})["'`]/;
const BARE = /["']?([\w+/=!~-]{8,500})(?=[\s;&"'}]|$)/;

const NAMED = new RegExp(
  `(?:${NAME.source}|identified by|(${VAGUE_NAME.source}))${STAGE.source}` +
    `(?:(?:${LINKS.map(({ source }) => source).join('|')})${QUOTED.source}|(?:${BARE_LINK.source})${BARE.source})`,
  'dgi',
);

/** Secrets that stand beside a telling name in other ways than a plain assignment. */
export function* namedValues(text: string): Generator<Span> {
  for (const match of text.matchAll(NAMED)) {
    const [, name = 'password', vagueName, quoted, bare = ''] = match;
    const value = quoted ?? bare;
    const isPassword = /pass|pwd/i.test(vagueName ?? name);
    if (isReference(value) || isLocation(value) || isSymbol(name, value)) continue;
    if (!isGenerated(value) && !(isPassword && isChosen(value))) continue;
    const isReal = !vagueName && isConvincing(value) && !value.startsWith('0x') && !isCursor(text, match.index);
    yield spanOf(match, quoted ? 3 : 4, isReal ? (isPassword ? 'password' : 'key or token') : undefined);
  }
}

/** The neighbour of such a name is often another name, so more is asked of it than of an assigned value. */
function isGenerated(value: string): boolean {
  const isWords = value.split(/[-_./]/).every((part) => /^(?:[a-z]*|[A-Z]*)\d*$/.test(part));
  return value.length >= 12 && !isWords && looksRandom(value) && /^[\w+/=.!@#$%^&*~-]+$/.test(value);
}

function isChosen(value: string): boolean {
  return [/[a-z]/, /[A-Z]/, /\d/].every((kind) => kind.test(value)) && !/pass|pwd/i.test(value);
}
