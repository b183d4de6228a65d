import { onTestFinished } from 'vitest';
import { openSources } from '../../../src/source/open.js';
import { createRepository, type FileContent } from '../../support/git.js';

/** A repository of one commit, opened. */
export async function project(files: Record<string, FileContent>) {
  const repo = createRepository();
  const commit = repo.commit(files);
  const sources = await openSources({ cwd: repo.root, env: process.env });
  onTestFinished(() => sources.repository.close());
  return { sources, commit, file: (path: string) => sources.at(commit, path) };
}
