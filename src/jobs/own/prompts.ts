import { resolve } from 'node:path';
import { relativePath } from '../../tables/find-files.js';
import { decodeFile, readTextFile, type TextFile } from '../../tables/text-file.js';
import { type QuestionBase, questionBase, sections } from '../prompting.js';
import { recipeOf } from './sheets.js';
import { mentionsIn } from './template.js';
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

/** Other template languages write `{{name}}`. Here the outer pair is text. */
export function warnOfDoubledBraces(prompt: string, columns: string[], { settings, context }: Setup): void {
  const name = mentionsIn(prompt, columns).find(({ isDoubled }) => isDoubled)?.name;
  if (name === undefined) return;
  context.warn(
    `Job "${settings.name}": {{${name}}} is sent with braces around its text. Write {${name.trim()}} for none.`,
  );
}

/** These texts are the same for every row. */
export function warnOfUnfilled(columns: string[], { settings, context }: Setup): void {
  for (const key of ['system', 'instructions', 'rank'] as const) {
    const [mention] = mentionsIn(settings[key] ?? '', columns);
    if (!mention) continue;
    context.warn(
      `Job "${settings.name}": "${key}" is sent as it is written, so {${mention.name}} is not filled in. Name the column in the prompt.`,
    );
  }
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
