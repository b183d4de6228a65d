import type { Repository } from './repository.js';
import { readText, SIZE_LIMIT } from './sources.js';

/** An attribute is set, unset, or has a value. */
export type Attributes = Map<string, string | boolean>;

type Setting = [name: string, value: string | boolean | undefined];

interface Rule {
  matches(path: string): boolean;
  settings: Setting[];
}

const WANTED = /linguist-generated|linguist-vendored|filter/;
/** Each further star multiplies the time that a pattern takes to fail. */
const MOST_STARS = 5;

/** Reads `.gitattributes` as of a commit. `git check-attr` can do that only from git 2.40 on. */
export function attributesAt(repository: Repository, commit: string): (path: string) => Promise<Attributes> {
  const chains = new Map<string, Promise<Rule[]>>();
  const macros = new Map<string, Setting[]>();

  async function readChain(folder: string): Promise<Rule[]> {
    const inherited = folder === '' ? [] : await chainOf(folderOf(folder.slice(0, -1)));
    const entry = await repository.entry(commit, `${folder}.gitattributes`);
    const content = entry && (await readText(repository, { blob: entry.blob, commit }, SIZE_LIMIT));
    return content && 'text' in content
      ? [...inherited, ...(await parseRules(content.text, folder, macros))]
      : inherited;
  }

  function chainOf(folder: string): Promise<Rule[]> {
    const chain = chains.get(folder) ?? readChain(folder);
    chains.set(folder, chain);
    return chain;
  }

  return async (path) => {
    const attributes: Attributes = new Map();
    for (const { matches, settings } of await chainOf(folderOf(path))) {
      for (const [name, value] of matches(path) ? settings : []) {
        if (value === undefined) attributes.delete(name);
        else attributes.set(name, value);
      }
    }
    return attributes;
  };
}

/** With its closing slash. */
function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

async function parseRules(text: string, folder: string, macros: Map<string, Setting[]>): Promise<Rule[]> {
  const rules: Rule[] = [];
  for (const line of text.split('\n')) {
    const [, quoted, plain, rest = ''] = /^(?:"([^"]+)"|([^\s#!]\S*))\s(.*)$/s.exec(line.trim()) ?? [];
    const pattern = quoted ?? plain ?? '';
    const settings = rest
      .split(/\s+/)
      .flatMap((word) => macros.get(word) ?? [parseSetting(word)])
      .filter(([name]) => WANTED.test(name));
    if (pattern.startsWith('[attr]')) macros.set(pattern.slice('[attr]'.length), [...new Map(settings)]);
    else if (settings.length > 0 && isUsable(pattern))
      rules.push({ matches: await compile(pattern, folder), settings });
  }
  return rules;
}

/** As in git, a pattern that names a folder says nothing about the files in it. */
function isUsable(pattern: string): boolean {
  return !pattern.endsWith('/') && pattern.length < 2048 && pattern.split(/\*+/).length <= MOST_STARS + 1;
}

function parseSetting(word: string): Setting {
  if (word.startsWith('-')) return [word.slice(1), false];
  if (word.startsWith('!')) return [word.slice(1), undefined];
  const [name = '', value = 'true'] = word.split('=');
  return [name, value === 'true' || (value !== 'false' && value)];
}

async function compile(pattern: string, folder: string): Promise<Rule['matches']> {
  const { default: picomatch } = await import('picomatch');
  const glob = pattern.replace(/^\//, '').replace(/(?<!\\)[(){}|+]/g, '\\$&');
  const matches = picomatch(glob, { dot: true, flags: 's', nonegate: true, posix: true });
  return (path) => matches(path.slice(pattern.includes('/') ? folder.length : folderOf(path).length));
}
