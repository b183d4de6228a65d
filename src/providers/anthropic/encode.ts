import { isObject, type JsonObject } from '../../basics/json.js';
import type { Encoded, Message, Prompt } from '../../engine/model.js';
import { type Encoding, effortFor, finish, instructionsOf, nativeTurn, turnsOf } from '../encoding.js';

const CACHE_MARKS = { '5m': { type: 'ephemeral' }, '1h': { type: 'ephemeral', ttl: '1h' }, off: undefined };

export function encodeMessages(prompt: Prompt, encoding: Encoding): Encoded {
  const { tools } = prompt;
  const { system, schema } = instructionsOf(prompt, 'anthropic');
  const effort = effortFor(prompt, encoding);
  const format = schema && { type: 'json_schema', schema };
  const fields = {
    system: system ? [{ type: 'text', text: system, cache_control: CACHE_MARKS[encoding.cache] }] : undefined,
    tools: tools?.length
      ? tools.map(({ name, description, input }) => ({ name, description, input_schema: input }))
      : undefined,
    output_config: format || effort ? { format, effort } : undefined,
    messages: turnsOf(prompt).map(messageOf),
  };
  return finish('/v1/messages', 'max_tokens', fields, prompt, encoding);
}

function messageOf(turn: Message): JsonObject {
  if (turn.role === 'user') return { role: 'user', content: turn.text };
  if (turn.role === 'tool') {
    const content = turn.results.map(({ id, text, isError }) => ({
      type: 'tool_result',
      tool_use_id: id,
      content: text || undefined,
      is_error: isError || undefined,
    }));
    return { role: 'user', content };
  }
  // Thinking blocks are signed, and must come back exactly as they were written.
  const content = nativeTurn(turn.native, 'anthropic') ?? [
    ...(turn.text ? [{ type: 'text', text: turn.text }] : []),
    ...(turn.toolCalls ?? []).map(({ id, name, input }) => ({
      type: 'tool_use',
      id,
      name,
      input: isObject(input) ? input : {},
    })),
  ];
  return { role: 'assistant', content };
}
