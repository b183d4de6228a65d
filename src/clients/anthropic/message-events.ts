import { type Fields, fieldsOf, objectsIn, textOf } from '../../providers/wire.js';
import { namedEvent } from '../dialect.js';

const TOOL_CALLS = ['tool_use', 'server_tool_use', 'mcp_tool_use'];

/** A message as the events of a stream, with one delta for each text. */
export function* messageEvents(message: Fields): Generator<string> {
  const { stop_reason, stop_sequence, stop_details, container, context_management, usage } = message;
  const unfinished = { content: [], stop_reason: null, stop_sequence: null, stop_details: null };
  yield namedEvent({
    type: 'message_start',
    message: { ...message, ...unfinished, usage: { ...fieldsOf(usage), output_tokens: 0 } },
  });
  for (const [index, block] of objectsIn(message.content).entries()) {
    const { empty, deltas } = piecesOf(block);
    yield namedEvent({ type: 'content_block_start', index, content_block: { ...block, ...empty } });
    for (const delta of deltas) yield namedEvent({ type: 'content_block_delta', index, delta });
    yield namedEvent({ type: 'content_block_stop', index });
  }
  const delta = { stop_reason, stop_sequence, stop_details, container };
  yield namedEvent({ type: 'message_delta', delta, usage: fieldsOf(usage), context_management });
  yield namedEvent({ type: 'message_stop' });
}

/** What a block lacks at its start, and the deltas that fill it in. Any other kind of block comes whole. */
function piecesOf(block: Fields): { empty?: Fields; deltas: Fields[] } {
  if (block.type === 'text') {
    const cited = objectsIn(block.citations).map((citation) => ({ type: 'citations_delta', citation }));
    return {
      empty: { text: '', ...(cited.length > 0 && { citations: [] }) },
      deltas: [...cited, { type: 'text_delta', text: block.text }],
    };
  }
  if (block.type === 'thinking') {
    const { thinking, signature } = block;
    return {
      empty: { thinking: '', signature: '' },
      deltas: [
        { type: 'thinking_delta', thinking },
        { type: 'signature_delta', signature },
      ],
    };
  }
  if (!TOOL_CALLS.includes(textOf(block.type))) return { deltas: [] };
  return { empty: { input: {} }, deltas: [{ type: 'input_json_delta', partial_json: JSON.stringify(block.input) }] };
}
