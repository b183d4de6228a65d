import { isObject, type Json, type JsonObject } from '../../basics/json.js';
import type { Message, Prompt } from '../../engine/model.js';
import type { Answer } from '../../engine/provider.js';
import { turnsOf } from '../encoding.js';
import { fieldsOf } from '../wire.js';
import { placeholderFor } from './placeholder.js';

export const SAMPLE_TEXT = 'Sample answer from the sandbox. No model read this request.';

/** About one file in this many gets a finding, so that a whole repository gives a readable report. */
const FINDING_EVERY = 8;
const NUMBERED_LINE = /^ *(\d+)\+?\|(.*)$/gm;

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

/** The fields that Offpeak's own steps need to be more than well-formed. */
function builtIn(placeholder: JsonObject, schema: JsonObject, user: string, withFinding: boolean): JsonObject {
  const { findings, edits, order } = placeholder;
  const rows = [...user.matchAll(/^\[(\d+)\] /gm)].map(([, number]) => Number(number));
  if (Array.isArray(order) && rows.length > 0) return { order: rows };
  if (!/^File: /m.test(user)) return {};
  const [finding] = Array.isArray(findings) ? findings : [];
  if (isObject(finding) && 'quote' in finding) return { findings: withFinding ? sampleFinding(finding, user) : [] };
  if (Array.isArray(edits)) return { edits: [] };
  const verdicts = fieldsOf(fieldsOf(schema.properties).verdict).enum;
  if (Array.isArray(verdicts) && verdicts.includes('confirmed')) return { verdict: 'confirmed', reason: SAMPLE_TEXT };
  return {};
}

function sampleFinding(placeholder: JsonObject, user: string): Json[] {
  const lines = [...user.matchAll(NUMBERED_LINE)].map(([, line, code = '']) => ({
    line: Number(line),
    quote: code.trim(),
  }));
  const quotable = lines.filter(({ quote }) => /\w/.test(quote) && quote.length <= 200);
  const code = quotable.filter(({ quote }) => quote.length >= 12 && !/^(import |from |[/*#])/.test(quote));
  const chosen = code[code.length >> 1] ?? quotable[0];
  if (!chosen) return [];
  return [
    {
      ...placeholder,
      ...chosen,
      ...('confidence' in placeholder && typeof placeholder.confidence === 'string' && { confidence: 'high' }),
      severity: 'high',
      category: 'bug',
      title: 'Sample finding, not a real defect',
      explanation: 'The sandbox picked this line to show what a finding looks like. No model read the file.',
      fix: 'Sample only: there is nothing to fix.',
    },
  ];
}
