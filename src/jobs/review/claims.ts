import * as z from 'zod';
import { clip, oneLine } from '../../basics/plain-text.js';
import { AskError, type Question, type Steps } from '../../engine/steps.js';
import { CATEGORIES, SEVERITIES } from '../../findings/finding.js';
import { redact } from '../../source/redact.js';
import { oneOf, sections, structured } from '../prompting.js';

/** The evidence comes first, so that the severity is chosen with the failure already written down. */
const claimSchema = z.object({
  quote: z.string().describe('The faulty line, or up to three in a row, copied exactly, without line numbers'),
  line: z.int().catch(1).describe('The number of the first quoted line'),
  title: z.string().describe('What goes wrong, in under 80 characters'),
  explanation: z.string().catch('').describe('The input or state that triggers it, and the result. Under 80 words'),
  fix: z.string().catch('').describe('The smallest change that mends it'),
  category: oneOf(CATEGORIES)
    .catch('bug')
    .describe('`bug` unless another fits better. `behaviour-change` is for refactorings'),
  severity: oneOf(SEVERITIES).catch('medium'),
});

const attackSchema = claimSchema.extend({
  attack: z.string().catch('').describe('The path from input to harm: who controls what, how it gets here, the gain'),
  cwe: z.string().catch('').describe('The closest weakness, such as CWE-89'),
});

/** The first round's answer. */
export const FIND = structured(z.object({ findings: z.array(claimSchema) }));
export const FIND_ATTACKS = structured(z.object({ findings: z.array(attackSchema) }));

/** A defect as a model reports it: not yet known to be real, or even to be in the file. */
export type Claim = z.infer<typeof claimSchema> & { attack?: string; cwe?: string };

/** A defect that a rule found. */
export type Fact = Omit<Claim, 'quote' | 'attack'>;

/** Nothing when the question failed for good. The engine reports that; the file's other answers still count. */
export async function askOrGiveUp<Value>(
  steps: Steps,
  step: string,
  question: Question<Value>,
): Promise<Value | undefined> {
  try {
    return await steps.ask(step, question);
  } catch (error) {
    if (error instanceof AskError) return undefined;
    throw error;
  }
}

export async function askForClaims(
  steps: Steps,
  step: string,
  question: Question<{ findings: Claim[] }>,
): Promise<Claim[] | undefined> {
  return (await askOrGiveUp(steps, step, question))?.findings;
}

/** The model's words, fit to store. They are cut last, since half a secret is no longer recognised as one. */
export async function tidy(words: string, limit: number): Promise<string> {
  const { text } = await redact(clip(words.trim(), limit + 8000), 'answer.md');
  return clip(text, limit);
}

/** The claim with its words fit to store, and placeholders such as `n/a` left out. */
export async function tidyClaim({ attack = '', cwe = '', ...claim }: Claim): Promise<Claim> {
  const path = /\s/.test(attack.trim()) ? `From input to harm: ${await tidy(attack, 1000)}` : '';
  const weakness = /^CWE[- ]?0*([1-9]\d{0,4})\b/i.exec(cwe.trim())?.[1];
  const title = clip(oneLine(await tidy(claim.title, 1000)), 200) || 'A defect with no title';
  return {
    ...claim,
    title,
    explanation: sections(await tidy(claim.explanation, 2000), path) || title,
    fix: await tidy(claim.fix, 2000),
    ...(weakness && { cwe: `CWE-${weakness}` }),
  };
}
