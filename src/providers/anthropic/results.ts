import { isObject, type Json, parseJson } from '../../basics/json.js';
import type { Usage } from '../../engine/model.js';
import type { Reply, Result } from '../../engine/provider.js';
import { faultOf, tidy } from '../failures.js';
import { amountOf, type Fields, fieldsOf, objectsIn, textOf, textOfParts } from '../wire.js';

const FINAL_ERRORS = ['invalid_request_error', 'not_found_error', 'permission_error', 'request_too_large'];

/** Nothing for a line that is not a result. */
export function readAnthropicLine(line: string, parsed = parseJson(line)): Result | undefined {
  const { custom_id: id, result } = fieldsOf(parsed);
  if (typeof id !== 'string' || !isObject(result)) return undefined;
  if (result.type !== 'succeeded') return { id, reply: failureOf(result), line };
  const message = fieldsOf(result.message);
  return { id, reply: replyOf(message), usage: usageOf(fieldsOf(message.usage)), line };
}

function failureOf({ type, error: envelope }: Fields): Reply {
  if (type === 'expired')
    return faultOf({ message: 'The request expired before the provider reached it.' }, 'transient');
  if (type === 'canceled') return faultOf({ message: 'The batch was cancelled.' }, 'transient');
  const error = fieldsOf(fieldsOf(envelope).error ?? envelope);
  return faultOf(error, FINAL_ERRORS.includes(textOf(error.type)) ? 'invalid' : 'transient');
}

function replyOf({ stop_reason: stop, stop_details: details, content }: Fields): Reply {
  if (stop === 'max_tokens') return { kind: 'cut' };
  if (stop === 'refusal') {
    const category = textOf(fieldsOf(details).category);
    return {
      kind: 'refused',
      message: tidy(`The model refused${category && ` (${category})`}. ${textOf(fieldsOf(details).explanation)}`),
    };
  }
  // More room for the answer would not help here, and would be paid for.
  if (stop === 'model_context_window_exceeded') {
    return faultOf({ message: "The prompt and its answer do not fit the model's context window." }, 'invalid');
  }
  if (!Array.isArray(content)) return faultOf({ message: 'The result holds no message.' }, 'transient');
  const blocks = objectsIn(content);
  const text = textOfParts(blocks, 'text');
  const toolCalls = blocks
    .filter((block) => block.type === 'tool_use')
    .map((block) => ({ id: textOf(block.id), name: textOf(block.name), input: (block.input ?? {}) as Json }));
  if (toolCalls.length === 0) return { kind: 'answer', text };
  // An empty text block may be written, but may not be sent.
  const turn = content.filter((block) => fieldsOf(block).text !== '');
  return { kind: 'answer', text, toolCalls, native: { anthropic: turn } };
}

function usageOf(billed: Fields): Usage {
  const usage: Usage = { input: amountOf(billed.input_tokens), output: amountOf(billed.output_tokens) };
  const read = amountOf(billed.cache_read_input_tokens);
  const long = amountOf(fieldsOf(billed.cache_creation).ephemeral_1h_input_tokens);
  const short = amountOf(billed.cache_creation_input_tokens) - long;
  if (read > 0) usage.cacheRead = read;
  if (short > 0) usage.cacheWrite = short;
  if (long > 0) usage.cacheWriteLong = long;
  return usage;
}
