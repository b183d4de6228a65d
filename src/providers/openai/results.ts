import { isObject, type Json, parseJson } from '../../basics/json.js';
import type { ToolCall, Usage } from '../../engine/model.js';
import type { Reply, Result } from '../../engine/provider.js';
import { faultOf, isFinal, tidy } from '../failures.js';
import { amountOf, type Fields, fieldsOf, objectsIn, textOf, textOfParts } from '../wire.js';

const FILTERED = "The provider's content filter withheld the answer.";
const POLICY_CODES = ['content_filter', 'content_policy_violation', 'cyber_policy', 'bio_policy', 'invalid_prompt'];
const FINAL_CODE = /^invalid_|^context_length|^model_not_found/;

/** Reads a chat completion, a response or embeddings. Nothing for a line that is not a result. */
export function readOpenaiLine(line: string, parsed = parseJson(line)): Result | undefined {
  const { custom_id: id, response, error } = fieldsOf(parsed);
  if (typeof id !== 'string' || !(isObject(response) || isObject(error))) return undefined;
  const { status_code, body: content } = fieldsOf(response);
  const body = fieldsOf(typeof content === 'string' ? parseJson(content) : content);
  const status = httpStatusOf(status_code);
  // A rejected request has `error: null`, so only the status tells it from an answer.
  if (status !== 200) return { id, reply: failureOf(fieldsOf(body.error ?? error ?? body), status), line };
  return { id, reply: replyOf(body), usage: usageOf(fieldsOf(body.usage)), line };
}

/** Some services write it as text. 0 if there is none. */
export function httpStatusOf(written: unknown): number {
  return amountOf(Number(textOf(written)) || written);
}

function failureOf(error: Fields, status = 0): Reply {
  const code = textOf(error.code);
  if (POLICY_CODES.includes(code)) return refusal(textOf(error.message));
  return faultOf(error, isFinal(status) || FINAL_CODE.test(code) ? 'invalid' : 'transient', status);
}

function refusal(words: string): Reply {
  return { kind: 'refused', message: tidy(`The model refused. ${words}`) };
}

function replyOf(body: Fields): Reply {
  if (isObject(body.error)) return failureOf(body.error);
  const [choice] = objectsIn(body.choices);
  if (choice) return chatReply(choice);
  if (Array.isArray(body.output)) return responseReply(body, body.output);
  // Embeddings and the like have no text: whoever asked reads the line.
  if (Array.isArray(body.data ?? body.results)) return { kind: 'answer', text: '' };
  return faultOf({ message: 'The result holds no answer.' }, 'transient');
}

function chatReply(choice: Fields): Reply {
  const { content = choice.text, refusal: words, tool_calls: calls } = fieldsOf(choice.message);
  if (textOf(words)) return refusal(textOf(words));
  if (choice.finish_reason === 'content_filter') return refusal(FILTERED);
  if (choice.finish_reason === 'length') return { kind: 'cut' };
  const text = typeof content === 'string' ? content : textOfParts(objectsIn(content), 'text');
  const toolCalls = objectsIn(calls).map((call) => toolCall(call.id, fieldsOf(call.function)));
  return toolCalls.length > 0 ? { kind: 'answer', text, toolCalls } : { kind: 'answer', text };
}

function responseReply({ status, incomplete_details: details }: Fields, output: Json[]): Reply {
  const items = objectsIn(output);
  const messages = items.filter((item) => item.type === 'message').map((item) => objectsIn(item.content));
  const parts = messages.flat();
  if (parts.some((part) => part.type === 'refusal')) return refusal(textOfParts(parts, 'refusal', 'refusal'));
  if (status === 'incomplete')
    return fieldsOf(details).reason === 'content_filter' ? refusal(FILTERED) : { kind: 'cut' };
  if (status === 'failed' || status === 'cancelled')
    return faultOf({ message: `The response ${status}.` }, 'transient');
  const text = bestText(messages.map((message) => textOfParts(message, 'output_text')).filter(Boolean));
  const toolCalls = items.filter((item) => item.type === 'function_call').map((item) => toolCall(item.call_id, item));
  return toolCalls.length > 0
    ? { kind: 'answer', text, toolCalls, native: { responses: output } }
    : { kind: 'answer', text };
}

/** A response may hold a broken attempt beside the good one, so its messages are never joined. */
function bestText(texts: string[]): string {
  return (texts.length > 1 ? texts.findLast((text) => isObject(parseJson(text))) : undefined) ?? texts.at(-1) ?? '';
}

/** Arguments that are not JSON stay text, for the tool's own check to turn down. */
function toolCall(id: unknown, { name, arguments: written }: Fields): ToolCall {
  const input = typeof written === 'string' ? (parseJson(written || '{}') ?? written) : (written ?? {});
  return { id: textOf(id), name: textOf(name), input: input as Json };
}

/** OpenAI's input count includes the cached tokens. */
function usageOf(billed: Fields): Usage {
  const total = amountOf(billed.prompt_tokens ?? billed.input_tokens);
  const details = fieldsOf(billed.prompt_tokens_details ?? billed.input_tokens_details);
  const read = Math.min(total, amountOf(details.cached_tokens));
  const written = Math.min(total - read, amountOf(details.cache_write_tokens));
  // Some services count reasoning, which is billed as output, in the grand total alone.
  const output = Math.max(
    amountOf(billed.completion_tokens ?? billed.output_tokens),
    amountOf(billed.total_tokens) - total,
  );
  const usage: Usage = { input: total - read - written, output };
  if (read > 0) usage.cacheRead = read;
  if (written > 0) usage.cacheWrite = written;
  return usage;
}

/** The line that a batch would hold for an ordinary call's reply. */
export function openaiResultLine(id: string, status: number, body: unknown): string {
  return JSON.stringify({ custom_id: id, response: { status_code: status, body }, error: null });
}
