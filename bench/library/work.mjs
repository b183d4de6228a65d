// The work that both programs do, and the check that they did it.
import assert from 'node:assert/strict';

export const vendor = process.argv[2];
export const [calls, batchSize] = process.argv.slice(3).map(Number);
export const indexes = Array.from({ length: calls }, (_, index) => index);

const FILLER = 'A line of the question. '.repeat(39);

/** About 1 KB as JSON. */
export function bodyOf(index) {
  const messages = [{ role: 'user', content: `${index} ${FILLER}` }];
  return vendor === 'openai'
    ? { model: 'gpt-6-luna', max_completion_tokens: 100, messages }
    : { model: 'claude-haiku-5-5', max_tokens: 100, messages };
}

/** Takes the answers in the order of their questions. */
export function finish(answers) {
  const textOf = (answer) => (vendor === 'openai' ? answer.choices[0].message.content : answer.content[0].text);
  assert.ok(indexes.every((index) => textOf(answers[index]).startsWith(`${index} answer`)));
}
