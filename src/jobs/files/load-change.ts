import { unlessShallow } from '../../source/git/origin.js';
import type { SourceFile, Sources } from '../../source/repository.js';
import type { FileChange } from './file-job.js';
import type { FileInput } from './file-task.js';
import { standInText } from './lost-version.js';
import type { Version } from './progress.js';

/** A task's files, as far as a force push has spared them. Nothing when the file's own blob is gone. */
export async function loadChange(input: FileInput, sources: Sources, limit?: number): Promise<FileChange | undefined> {
  const file = await loadFile(input, sources, limit);
  const { before: version, edits } = input;
  if (!file || !version) return file && { file };
  const before = await sources.load(version.commit, version, limit).catch(unlessShallow);
  return { file, before: before ?? (edits && { ...version, text: standInText(file.text, edits), secrets: [] }) };
}

async function loadFile(version: Version, sources: Sources, limit?: number): Promise<SourceFile | undefined> {
  const { repository } = sources;
  if (await repository.ensure(version.commit).catch(unlessShallow)) return sources.load(version.commit, version, limit);
  // The commit is gone, but the branch often has the same blob still. Context and links then come from there.
  const file = await sources.load(await repository.tip(), version, limit);
  // A shallow clone with no remote cannot know that it is gone for good. Asking again throws, which keeps the task.
  if (!file) await repository.ensure(version.commit);
  return file;
}
