import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import { clip, oneLine } from '../basics/plain-text.js';
import { type ConfigSource, configError } from './check.js';

const MAX_DEPTH = 40;
const MAX_ALIASES = 100;
const SECRET = /\b(?:sk-|gsk_|gh[pousr]_|github_pat_|xox[a-z]-|whsec_)[\w-]{24}|hooks\.slack\.com\/services\/\w{9}/;
/** Keys whose values are the user's own JSON, in which a number must stay a number. */
const FREE_FORM: unknown[] = ['schema', 'params'];

const TOO_DEEP = `The config is nested more than ${MAX_DEPTH} levels deep.`;
const EXPLANATIONS: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'The config must be one YAML document. Remove this `---` line.',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: 'YAML does not allow tabs as indentation. Use spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'This is not valid YAML. Check the indentation, and put text that holds `: ` in quotes.',
  MULTILINE_IMPLICIT_KEY: 'This is not valid YAML. Check the indentation, and that a colon and a space follow the key.',
  TAG_RESOLVE_FAILED: 'YAML reads a value that starts with `!` as a tag. Put it in quotes.',
};

/** What comes along when a config is copied from a web page or a chat. */
const PASTED: [RegExp, string][] = [
  [/^```/, 'This line is a Markdown fence, not YAML. Remove it, and the one at the end.'],
  [/^ *(?:-|[\w-]+:)?\u00a0/, 'This line has a no-break space where YAML needs a plain one. Type it again.'],
];

type Fail = (node: unknown, message: string) => never;

function checkKeys(node: unknown, fail: Fail): void {
  const seen = new Set<string>();
  for (const { key } of isMap(node) ? node.items : []) {
    if (!isScalar(key)) fail(key, 'A key must be plain text. Put a value that holds braces in quotes.');
    const name = String(key.value);
    if (seen.has(name)) fail(key, `\`${clip(oneLine(name), 60)}\` is set twice. Keep one.`);
    seen.add(name);
  }
}

function checkNodes(document: Document, fail: Fail): void {
  let aliases = 0;
  visit(document, {
    Node(_, node, ancestors) {
      if (ancestors.filter(isNode).length > MAX_DEPTH) fail(node, TOO_DEEP);
      checkKeys(node, fail);
      if (isAlias(node)) {
        if (++aliases > MAX_ALIASES) fail(node, `The config has more than ${MAX_ALIASES} aliases.`);
        const target = node.resolve(document);
        if (!target) fail(node, 'YAML reads a value that starts with `*` as an alias. Put a glob in quotes.');
        if (ancestors.includes(target)) fail(node, 'This alias refers to a value that holds it.');
      }
      // As numbers, the commit 1234e56 and the tag 1.10 would change. Keys that want a number read it from text.
      if (isScalar(node) && typeof node.value === 'number' && !node.anchor) {
        const isFree = ancestors.some(
          (pair) => isPair(pair) && isScalar(pair.key) && FREE_FORM.includes(pair.key.value),
        );
        if (!isFree) node.value = node.source;
      }
    },
  });
}

/** The key at `path`, or the last one on the way that the file has. */
function nodeAt(document: Document, path: PropertyKey[]): unknown {
  let found: unknown = document.contents;
  let node = found;
  for (const part of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === part) : undefined;
    node = isSeq(node) ? node.items[Number(part)] : pair?.value;
    found = pair?.key ?? node ?? found;
  }
  return found;
}

/** No message quotes a value: a line of the file could hold a secret. */
export function parseConfig(name: string, saved: string): ConfigSource {
  const text = saved.replace(/\r\n?/g, '\n');
  const secretLine = text.split('\n').findIndex((line) => SECRET.test(line)) + 1;
  if (secretLine) {
    const advice = 'Revoke it, and keep the new one in an environment variable or a repository secret.';
    throw configError(name, secretLine, `This line holds what looks like a key. ${advice}`);
  }

  const lineCounter = new LineCounter();
  // The library's own check for repeated keys takes quadratic time.
  const options = { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false, logLevel: 'error' } as const;
  const document = parseDocument(text, options);
  const lineOf = (node: unknown): number => lineCounter.linePos((node as Node | null)?.range?.[0] ?? 0).line || 1;
  const fail: Fail = (node, message) => {
    throw configError(name, lineOf(node), message);
  };

  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error) {
    const line = text.split('\n')[lineOf({ range: error.pos }) - 1] ?? '';
    const pasted = PASTED.find(([pattern]) => pattern.test(line))?.[1];
    const cause = clip(oneLine(error.message.replace(/: .*/s, '')), 120);
    fail({ range: error.pos }, pasted ?? EXPLANATIONS[error.code] ?? `This is not valid YAML: ${cause}.`);
  }
  checkNodes(document, fail);
  try {
    const value: unknown = document.toJS({ maxAliasCount: MAX_ALIASES });
    return { name, value, lineOf: (path) => lineOf(nodeAt(document, path)) };
  } catch {
    return fail(
      document.contents,
      'The aliases in the config expand too far, or merge something that is not a mapping.',
    );
  }
}
