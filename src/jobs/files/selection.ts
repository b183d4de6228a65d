import type { JobSettings } from '../../config/settings.js';
import { attributesAt } from '../../source/attributes.js';
import { hasGeneratedHeader, isLfsPointer, isMinified } from '../../source/content-kinds.js';
import { matcherOf } from '../../source/globs.js';
import { hasGeneratedPath, isCode, isKeyFile, isVendored, mayBeScript, uselessName } from '../../source/path-kinds.js';
import type { Repository, TreeEntry } from '../../source/repository.js';
import { isRegularFile, readText, SIZE_LIMIT } from '../../source/sources.js';
import type { FileJob } from './file-job.js';

/** Which files a job takes at one commit. */
export interface Selection {
  /** By the `include` globs alone. */
  includes(path: string): boolean;
  /** Why the file is left out, as far as can be told without reading it. */
  byPath(entry: TreeEntry): Promise<string | undefined>;
  /** Reads a file that `byPath` let through. The text is not redacted. */
  byContent(entry: TreeEntry): Promise<{ text: string } | { reason: string }>;
}

export async function selectionOf(
  job: FileJob<unknown>,
  { include, exclude }: JobSettings,
  repository: Repository,
  commit: string,
): Promise<Selection> {
  const lists = include.filter((list) => list.length > 0);
  const included = await Promise.all(lists.map(matcherOf));
  const includes = (path: string): boolean => included.every((matches) => matches(path));
  const excluded = await matcherOf(exclude);
  const attributesOf = attributesAt(repository, commit);
  // `src/**` does not ask for `src/.env` or `src/vendor`. A glob that spells out such a name does.
  const askedFor = (kind: (path: string) => boolean): ReturnType<typeof matcherOf> =>
    matcherOf(lists.flat().filter((glob) => !glob.startsWith('!') && (kind(glob) || kind(`${glob}/`))));
  const wantsKeyFile = await askedFor(isKeyFile);
  const wantsVendored = await askedFor(isVendored);
  const wantsGenerated = await askedFor(hasGeneratedPath);
  const takesAnyType = (path: string): boolean => lists.length > 0 || isCode(path) || job.alsoTakes?.(path) === true;

  function byName(entry: TreeEntry): string | undefined {
    const { path, mode } = entry;
    if (excluded(path)) return 'excluded';
    if (!includes(path)) return 'not included';
    if (!isRegularFile(entry)) return mode === '120000' ? 'symlink' : 'submodule';
    if (isKeyFile(path) && !wantsKeyFile(path)) return 'key file';
    return job.alsoTakes?.(path) ? undefined : uselessName(path);
  }

  async function byOrigin(path: string): Promise<string | undefined> {
    const attributes = await attributesOf(path);
    if (attributes.get('filter') === 'lfs') return 'git lfs';
    const vendored = attributes.get('linguist-vendored') ?? isVendored(path);
    if (vendored && !job.takesVendored && !wantsVendored(path)) return 'vendored';
    const generated = attributes.get('linguist-generated') ?? hasGeneratedPath(path);
    return generated && !job.alsoTakes?.(path) && !wantsGenerated(path) ? 'generated' : undefined;
  }

  async function byText(path: string, text: string): Promise<string | undefined> {
    if (!/\S/.test(text)) return 'empty';
    if (isLfsPointer(text)) return 'git lfs';
    if (job.alsoTakes?.(path)) return undefined;
    if (!takesAnyType(path) && !text.startsWith('#!')) return 'not code';
    if (isMinified(text)) return 'minified';
    if (!hasGeneratedHeader(text) || wantsGenerated(path)) return undefined;
    return (await attributesOf(path)).get('linguist-generated') === false ? undefined : 'generated';
  }

  return {
    includes,
    async byPath(entry) {
      const { path } = entry;
      const reason = byName(entry) ?? (await byOrigin(path));
      return reason ?? (takesAnyType(path) || mayBeScript(path) ? job.leavesOut?.(path) : 'not code');
    },
    async byContent({ path, blob }) {
      const content = await readText(repository, { blob, commit }, job.sizeLimit?.(path) ?? SIZE_LIMIT);
      if ('problem' in content) return { reason: content.problem };
      const reason = await byText(path, content.text);
      return reason ? { reason } : content;
    },
  };
}
