import { resolve } from 'node:path';
import { relativePath } from '../../tables/find-files.js';
import { decodeFile, readTextFile, type TextFile } from '../../tables/text-file.js';
import { type QuestionBase, questionBase, sections } from '../prompting.js';
import { recipeOf } from './sheets.js';
import { badJob, type Setup } from './work.js';

/** The job's `prompt`, or the text of its `prompt-file`. */
export async function loadPrompt(setup: Setup): Promise<string | undefined> {
  const { prompt, promptFile } = setup.settings;
  if (promptFile === undefined) return prompt;
  const text = (await readPromptFile(promptFile, setup)).text.replace(/\r\n?/g, '\n').trim();
  if (!text) throw badJob(setup.settings, `its prompt file, ${promptFile}, is empty.`);
  return text;
}

async function readPromptFile(path: string, { settings, context }: Setup): Promise<TextFile> {
  const { promptRef } = settings;
  const options = { warn: (message: string): void => context.warn(message), role: 'prompt' as const };
  if (promptRef === undefined) return readTextFile(context.cwd, path, options);
  const { repository } = await context.sources();
  const bytes = await repository.show(promptRef, relativePath(repository.root, resolve(context.cwd, path)));
  if (!bytes) throw badJob(settings, `git has no ${path} at "${promptRef}". Check "prompt-file" and "prompt-ref".`);
  return decodeFile(bytes, path, options);
}

export type Base = QuestionBase & { system?: string };

/** What all of a job's questions share. One label, so that rows which ask the same share a request. */
export function baseOf({ settings, context }: Pick<Setup, 'settings' | 'context'>, ...notes: string[]): Base {
  const system = sections(settings.system, settings.instructions?.trim(), ...notes);
  return { ...questionBase(settings, context, 'row'), system: system || undefined };
}

/** Stands for all that shapes an answer but the row. `max-tokens` is left out, so raising it asks only what was cut off. */
export function questionRecipe(setup: Setup, ...own: unknown[]): string {
  const { model, system, effort } = baseOf(setup);
  const params = setup.context.settings.models.get(setup.settings.model ?? model.id)?.params;
  return recipeOf(model.account, model.id, params, system, effort, setup.settings.schema, own);
}
