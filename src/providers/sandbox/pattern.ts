const TOKEN =
  /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\u....|\\x..|\\.|\(\?(?:<\w+>|<?[=!]|:)|\{\d+(?:,\d*)?\}\??|[*+?]\??|./gsu;
const CANDIDATES = [...'sS1', ...Array.from({ length: 95 }, (_, code) => String.fromCharCode(code + 32))];
const LONGEST = 1000;

/** A short text made from the pattern's first alternatives, after `label` where the pattern leaves room for it. */
export function textMatching(pattern: string, label: string): string {
  try {
    const isOpen = !/[$^]/.test(pattern);
    const made = sequence((pattern.match(TOKEN) ?? []).values());
    return isOpen ? `${label} ${made}` : made;
  } catch {
    return label;
  }
}

/** Reads to the end of a group. Lookarounds and back-references are passed over, so the text may not match. */
function sequence(tokens: IterableIterator<string>): string {
  const pieces: string[] = [];
  let first: string | undefined;
  for (const token of tokens) {
    if (token === ')') break;
    if (token === '|') first ??= pieces.join('');
    else if (token.startsWith('(')) pieces.push(sequence(tokens).repeat(/[=!]$/.test(token) ? 0 : 1));
    else if (/^[*+?{]/.test(token)) pieces.push(repeated(pieces.pop() ?? '', token));
    else pieces.push(/^(?:[$^]|\\[bB1-9])$/.test(token) ? '' : character(token));
  }
  return first ?? pieces.join('');
}

function repeated(piece: string, quantifier: string): string {
  const least = quantifier.startsWith('{') ? Number.parseInt(quantifier.slice(1), 10) : 1;
  return piece.repeat(Math.min(least, LONGEST)).slice(0, LONGEST);
}

function character(token: string): string {
  const atom = new RegExp(`^${token}$`, 'u');
  return CANDIDATES.find((candidate) => atom.test(candidate)) ?? token;
}
