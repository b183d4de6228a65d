import { encodePath, inlineCode } from './markdown.js';

/** Files that GitHub shows rendered, where a line's anchor leads nowhere. */
const RENDERED = /\.(?:md|mdx|markdown|rst|adoc|asciidoc|org|csv|tsv|ipynb|svg)$/i;

export interface RepositoryAddress {
  serverUrl: string;
  owner: string;
  repo: string;
}

export function homeOf({ serverUrl, owner, repo }: RepositoryAddress): string {
  return `${serverUrl.replace(/\/$/, '')}/${encodePath(owner)}/${encodePath(repo)}`;
}

/** `path:line` in Markdown, linked when the repository's address is known. */
export function lineLink(
  { path, line, commit = 'HEAD' }: { path: string; line: number; commit?: string },
  home: string | undefined,
): string {
  const name = inlineCode(`${path}:${line}`);
  if (home === undefined) return name;
  return `[${name}](${home}/blob/${commit}/${encodePath(path)}${RENDERED.test(path) ? '?plain=1' : ''}#L${line})`;
}
