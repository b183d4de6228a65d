import { folderGuidelines } from '../../source/context/guidelines.js';
import { importedSignatures } from '../../source/context/imports.js';
import type { SourceFile } from '../../source/repository.js';
import { fileHeader, questionBase, type Structured, sections, systemPrompt } from '../prompting.js';
import type { Tools } from './challenge.js';
import { askForClaims, type Claim } from './claims.js';

/** What a job asks about one file. */
export interface Inquiry {
  file: SourceFile;
  /** The job's own part of the system prompt. */
  prompt: string;
  answer: Structured<{ findings: Claim[] }>;
  /** The code to show, a request each. */
  parts: string[];
}

/** Asks about all parts at once. One that fails costs the others nothing, and leaves the result not `complete`. */
export async function firstRound(
  { file, prompt, answer, parts }: Inquiry,
  { settings, context, steps }: Tools,
): Promise<{ claims: Claim[]; complete: boolean }> {
  const sources = await context.sources();
  const base = { ...questionBase(settings, context, file.path), ...answer };
  const system = await systemPrompt(prompt, settings, sources, file.commit);
  const guidelines = await folderGuidelines(sources, file.commit, file.path);
  const messages: string[] = [];
  for (const part of parts) {
    messages.push(sections(fileHeader(file.path), part, await importedSignatures(sources, file, part), guidelines));
  }

  const answers = await Promise.all(
    messages.map((user, index) => askForClaims(steps, `find:${index + 1}`, { ...base, system, user })),
  );
  return { claims: answers.flatMap((claims) => claims ?? []), complete: !answers.includes(undefined) };
}
