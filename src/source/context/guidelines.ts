import { posix } from 'node:path';
import { clip, oneLine } from '../../basics/plain-text.js';
import { redact } from '../redact.js';
import type { SourceFile, Sources } from '../repository.js';
import { headedBlock } from './blocks.js';
import { foldersAbove, oncePerCommit } from './lookup.js';

const FOLDER_FILES = ['AGENTS.md', 'CLAUDE.md'];
const REPOSITORY_FILES = [...FOLDER_FILES, '.github/copilot-instructions.md'];
/** In characters. The repository's guidelines are cached by the provider; a folder's are paid for with every file. */
const CAPS = { repository: 12_000, folder: 4000, instructions: 12_000 };
/** A file that only points to another, as a `CLAUDE.md` of `@AGENTS.md` does. */
const POINTER = /^@?[\w./-]+\.md$/;

const repositoryFiles = oncePerCommit((sources, commit) => readAll(sources, commit, REPOSITORY_FILES));

/** The files of a folder and of those above it, short of the root, outermost first. */
const folderFiles = oncePerCommit(async (sources, commit, folder): Promise<SourceFile[]> => {
  const [, parent] = foldersAbove(`${folder}/file`);
  if (parent === undefined) return [];
  const paths = FOLDER_FILES.map((name) => posix.join(folder, name));
  return [...(await folderFiles(sources, commit, parent)), ...(await readAll(sources, commit, paths))];
});

/** The guidelines that hold for every file, for the system prompt. */
export async function repositoryGuidelines(sources: Sources, commit: string): Promise<string> {
  const files = distinct(await repositoryFiles(sources, commit, ''), []);
  return headedBlock("The repository's guidelines:", sections(files, CAPS.repository));
}

/** The further guidelines of the folders that hold `path`. */
export async function folderGuidelines(sources: Sources, commit: string, path: string): Promise<string> {
  const found = await folderFiles(sources, commit, foldersAbove(path)[0] ?? '');
  if (found.length === 0) return '';
  const files = distinct(found, await repositoryFiles(sources, commit, ''));
  return headedBlock("Guidelines for this file's folder:", sections(files, CAPS.folder));
}

/** A job's `instructions`, which are a guideline like any other. */
export async function instructionsFrom(text: string): Promise<string> {
  return cut((await redact(text.trim(), 'instructions.md')).text, CAPS.instructions);
}

async function readAll(sources: Sources, commit: string, paths: string[]): Promise<SourceFile[]> {
  const files = await Promise.all(paths.map((path) => sources.at(commit, path)));
  return files.filter((file) => file !== undefined);
}

function distinct(files: SourceFile[], alreadyShown: SourceFile[]): SourceFile[] {
  const seen = new Set(['', ...alreadyShown.map(({ text }) => text.trim())]);
  return files.filter(({ text }) => {
    const content = text.trim();
    const isNew = !seen.has(content) && !POINTER.test(content);
    seen.add(content);
    return isNew;
  });
}

/** The files share the cap evenly, and what a short one leaves goes to the longer ones. */
function sections(files: SourceFile[], cap: number): string[] {
  const texts = new Map<SourceFile, string>();
  let room = cap;
  for (const file of files.toSorted((a, b) => a.text.length - b.text.length)) {
    const text = cut(
      `From ${oneLine(file.path)}:\n${file.text.trim()}`,
      Math.floor(room / (files.length - texts.size)),
    );
    texts.set(file, text);
    room -= text.length;
  }
  return files.map((file) => texts.get(file) ?? '');
}

function cut(text: string, limit: number): string {
  const note = '\n[the rest is left out]';
  return text.length <= limit ? text : clip(text, Math.max(1, limit - note.length)) + note;
}
