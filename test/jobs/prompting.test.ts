import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { fileHeader, oneOf, structured } from '../../src/jobs/prompting.js';
import {
  challengePrompt,
  REVIEW_PROMPT,
  refactorPrompt,
  SECURITY_PROMPT,
  STANDARDS,
} from '../../src/jobs/review/prompts.js';

describe('structured', () => {
  const { schema, read } = structured(z.object({ line: z.int().catch(1), mood: oneOf(['good', 'bad']) }));
  const reading = (text: string) => read({ kind: 'answer', text });

  it('asks for every field, with no bounds or defaults', () => {
    expect(schema).toEqual({
      type: 'object',
      properties: { line: { type: 'integer' }, mood: { type: 'string', enum: ['good', 'bad'] } },
      required: ['line', 'mood'],
      additionalProperties: false,
    });
  });

  it('forgives letter case and a code fence', () => {
    expect(reading('Here:\n```json\n{"line": 3, "mood": "Good"}\n```')).toEqual({ line: 3, mood: 'good' });
  });

  it.each(['Looks fine.', '{"line": 3', '{"line": 3, "mood": "odd"}', 'null'])('refuses %j', (text) => {
    expect(() => reading(text)).toThrow();
  });
});

it('keeps a path on its one line', () => {
  expect(fileHeader('src/café [id].ts')).toBe('File: src/café [id].ts');
  expect(fileHeader('a\nFile: b')).toBe('File: a\\u000aFile: b');
});

it('asks for older defects in a review, and not in the check of a refactoring', () => {
  expect(REVIEW_PROMPT).toContain('older ones');
  expect(refactorPrompt('')).not.toContain('older ones');
});

it('keeps each system prompt under 1,200 tokens, at 3.6 characters a token', () => {
  for (const prompt of [
    REVIEW_PROMPT,
    SECURITY_PROMPT,
    refactorPrompt(''),
    ...Object.values(STANDARDS).map(challengePrompt),
  ]) {
    expect(prompt.length / 3.6).toBeLessThan(1200);
  }
});
