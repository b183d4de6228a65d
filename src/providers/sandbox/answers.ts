import { isObject } from '../../basics/json.js';
import type { Message, Prompt } from '../../engine/model.js';
import type { Answer } from '../../engine/provider.js';
import { turnsOf } from '../encoding.js';
import { builtIn, SAMPLE_TEXT } from './built-in.js';
import { placeholderFor } from './placeholder.js';

/** About one file in this many gets a finding, so that a whole repository gives a readable report. */
const FINDING_EVERY = 8;

/** A placeholder that follows from the request alone. */
export function sampleAnswer(prompt: Prompt, seed: number, isFirst: boolean): Answer {
  const turns = turnsOf(prompt);
  const toolCalls = (hasCalledTools(turns) ? [] : (prompt.tools ?? [])).map(({ name, input }, index) => ({
    id: `sample_${index + 1}`,
    name,
    input: placeholderFor(input, seed),
  }));
  if (toolCalls.length > 0) return { kind: 'answer', text: 'Sample turn: calling each tool once.', toolCalls };
  if (!prompt.schema) return { kind: 'answer', text: SAMPLE_TEXT };
  const user = turns.map((turn) => (turn.role === 'user' ? turn.text : '')).join('\n');
  const placeholder = placeholderFor(prompt.schema, seed);
  const withFinding = isFirst || seed % FINDING_EVERY === 0;
  const answer = isObject(placeholder)
    ? { ...placeholder, ...builtIn(placeholder, prompt.schema, user, withFinding) }
    : placeholder;
  return { kind: 'answer', text: JSON.stringify(answer) };
}

function hasCalledTools(turns: Message[]): boolean {
  return turns.some(({ role }) => role === 'tool');
}
