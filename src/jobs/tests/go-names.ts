// The files of a Go package share one scope, so a name that two of them declare stops every test from compiling.
import { posix } from 'node:path';
import type { Node } from 'web-tree-sitter';
import type { Sources } from '../../source/repository.js';
import { withTree } from '../../source/syntax/parse.js';
import { type Proposal, proposedBytes } from '../proposal.js';

const REPEATABLE = ['_', 'init'];

interface NewTest {
  source: string;
  content: string;
}

/** The test with a number after each name that is taken. Nothing when such a name cannot be changed. */
export type WithFreeNames = (test: NewTest, sources: Sources, open: Proposal[]) => Promise<string | undefined>;

/** Remembers the tests that it has seen, since those of one night are all named before any is proposed. */
export function freeGoNames(): WithFreeNames {
  const seen = new Map<string, string>();
  let queue: Promise<unknown> = Promise.resolve();

  async function name({ source, content }: NewTest, sources: Sources, open: Proposal[]): Promise<string | undefined> {
    const folder = posix.dirname(source);
    const isNeighbour = (path = source): boolean => path !== source && posix.dirname(path) === folder;
    const head = await sources.repository.head();
    const entries = await sources.repository.folder(head, folder === '.' ? '' : folder);
    const files = await Promise.all(
      entries.filter(({ path }) => path.endsWith('.go')).map((entry) => sources.load(head, entry)),
    );
    const others = [
      ...files.flatMap((file) => file?.text ?? []),
      ...open.filter((other) => isNeighbour(other.source)).map((other) => String(proposedBytes(other, undefined))),
      ...[...seen].flatMap(([path, text]) => (isNeighbour(path) ? text : [])),
    ];
    const named = await withoutClashes(content, others);
    if (named !== undefined) seen.set(source, named);
    return named;
  }

  return (test, sources, open) => {
    const named = queue.then(() => name(test, sources, open));
    queue = named.catch(() => undefined);
    return named;
  };
}

export async function withoutClashes(content: string, others: string[]): Promise<string | undefined> {
  const own = await scopeOf(content);
  const taken = new Set<string>();
  for (const text of others.filter((other) => own.names.some((name) => other.includes(name)))) {
    const theirs = await scopeOf(text);
    if (theirs.package === own.package) for (const name of theirs.names) taken.add(name);
  }
  let text: string | undefined = content;
  for (const name of own.names.filter((candidate) => taken.has(candidate))) {
    // `go vet` reads what follows `Example` as the name of a function, up to a suffix in lower case.
    const stem = name.startsWith('Example') ? `${name}_more` : name;
    let number = 2;
    while (taken.has(`${stem}${number}`) || content.includes(`${stem}${number}`)) number++;
    text &&= await renamed(text, name, `${stem}${number}`);
  }
  return text;
}

async function scopeOf(text: string): Promise<{ package?: string; names: string[] }> {
  const scope = await withTree('file.go', text, (root) => ({
    package: root.descendantsOfType('package_clause')[0]?.lastNamedChild?.text,
    names: root.namedChildren.flatMap(declaredBy).filter((name) => !REPEATABLE.includes(name)),
  }));
  return scope ?? { names: [] };
}

function declaredBy(node: Node): string[] {
  if (/^(?:(?:var|const|type)_declaration|var_spec_list)$/.test(node.type))
    return node.namedChildren.flatMap(declaredBy);
  if (!/^(?:function_declaration|(?:var|const|type)_spec|type_alias)$/.test(node.type)) return [];
  return node.childrenForFieldName('name').flatMap(({ isNamed, text }) => (isNamed ? text : []));
}

/** Every use changes, the shadowing ones too, which keeps the meaning without resolving scopes. */
async function renamed(text: string, from: string, to: string): Promise<string | undefined> {
  if (from === 'TestMain') return undefined;
  return withTree('file.go', text, (root) => {
    const uses = root
      .descendantsOfType(['identifier', 'type_identifier', 'field_identifier'])
      .filter((node) => node.text === from && node.parent?.type !== 'qualified_type');
    if (uses.some(mayBeField)) return undefined;
    const comments = root.namedChildren.filter((node) => node.text.startsWith(`// ${from} `));
    const starts = [...uses.map((use) => use.startIndex), ...comments.map((comment) => comment.startIndex + 3)];
    return starts
      .sort((a, b) => b - a)
      .reduce((rest, at) => rest.slice(0, at) + to + rest.slice(at + from.length), text);
  });
}

/** Only a compiler can tell a struct's field from a map's key, or an embedded type from a field of that name. */
function mayBeField({ type, parent, startIndex }: Node): boolean {
  const pair = parent?.parent;
  return (
    type === 'field_identifier' ||
    (pair?.type === 'keyed_element' && pair.startIndex === startIndex && parent?.type === 'literal_element')
  );
}
