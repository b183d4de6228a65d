import { type Fields, fieldsOf, objectsIn } from '../../providers/wire.js';

/** A chat completion as the chunks of a stream: for each choice its role, its content, each tool call, and its end. */
export function* chatEvents({ choices, usage, ...head }: Fields, includesUsage: boolean): Generator<string> {
  const chunk = (fields: Fields): string =>
    `data: ${JSON.stringify({ ...head, object: 'chat.completion.chunk', ...(includesUsage && { usage: null }), ...fields })}\n\n`;
  for (const { message, finish_reason, logprobs = null, ...choice } of objectsIn(choices)) {
    const step = (delta: Fields, more?: Fields): string =>
      chunk({ choices: [{ ...choice, delta, logprobs: null, finish_reason: null, ...more }] });
    const { role = 'assistant', tool_calls: calls, ...said } = fieldsOf(message);
    yield step({ role, content: typeof said.content === 'string' ? '' : null });
    yield step(said, { logprobs });
    for (const [index, call] of objectsIn(calls).entries()) yield step({ tool_calls: [{ index, ...call }] });
    yield step({}, { finish_reason });
  }
  if (includesUsage) yield chunk({ choices: [], usage });
  yield 'data: [DONE]\n\n';
}
