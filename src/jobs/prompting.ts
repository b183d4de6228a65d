import { posix } from 'node:path';
import * as z from 'zod';
import { type JsonObject, parseJson } from '../basics/json.js';
import type { CommonJobSettings } from '../config/settings.js';
import type { Answer } from '../engine/provider.js';
import type { Question } from '../engine/steps.js';
import { instructionsFrom, repositoryGuidelines } from '../source/context/guidelines.js';
import type { Sources } from '../source/repository.js';
import { recentValues } from '../source/syntax/recent.js';
import type { JobContext } from './job.js';

/** Every waiting request holds its system prompt, so equal ones are made one string. */
const systemPrompts = recentValues<string>(32);

/** The job's own prompt, then what the repository and the config add. Nothing in it depends on the file. */
export async function systemPrompt(
  own: string,
  settings: Pick<CommonJobSettings, 'instructions'>,
  sources: Sources,
  commit: string,
): Promise<string> {
  const instructions = settings.instructions && (await instructionsFrom(settings.instructions));
  const text = sections(
    own,
    await repositoryGuidelines(sources, commit),
    instructions && `# Instructions from the maintainers\n\n${instructions}`,
  );
  return systemPrompts.ensure(text, 1, () => text);
}

/** Joins the parts of a message, leaving out the empty ones. */
export function sections(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** The first line of a user message. A line break in the path is escaped, so that it cannot start another. */
export function fileHeader(path: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `File: ${path.replace(/[\p{Cc}\u2028\u2029]/gu, escaped)}`;
}

export type QuestionBase = Pick<Question<unknown>, 'model' | 'fallback' | 'label' | 'maxTokens' | 'effort'>;

export function questionBase(settings: CommonJobSettings, context: JobContext, path: string): QuestionBase {
  const model = context.models.resolve(settings.model);
  return {
    model,
    fallback: settings.fallbackModel === undefined ? undefined : context.models.resolve(settings.fallbackModel),
    label: posix.basename(path),
    maxTokens: Math.min(settings.maxTokens, model.maxOutputTokens),
    effort: settings.effort,
  };
}

export interface Structured<Value> {
  schema: JsonObject;
  read(answer: Answer): Value;
}

/** Both halves of structured output, from one definition. Call it once: models adapt each schema object once. */
export function structured<Value>(definition: z.ZodType<Value>): Structured<Value> {
  const { $schema: _, ...schema } = z.toJSONSchema(definition, { override: dropWhatOnlyReadingNeeds });
  return { schema: schema as JsonObject, read: ({ text }) => definition.parse(jsonIn(text)) };
}

function dropWhatOnlyReadingNeeds({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  delete jsonSchema.default;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}

/** A service that does not enforce the schema may put a code fence or a sentence around the object. */
function jsonIn(text: string): unknown {
  const value = parseJson(text) ?? parseJson(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  if (value === undefined) throw new Error('The answer is not JSON.');
  return value;
}

/** One of these lower-case words, in any letter case: structured output does not guarantee an enum's. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  return z.preprocess((value) => (typeof value === 'string' ? value.trim().toLowerCase() : value), z.enum(words));
}
