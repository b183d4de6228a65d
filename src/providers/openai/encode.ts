import type { Json, JsonObject } from '../../basics/json.js';
import type { Encoded, Message, Prompt } from '../../engine/model.js';
import { type Encoding, effortFor, finish, nativeTurn, turnsOf } from '../encoding.js';
import { takesBreakpoints } from '../known-models.js';
import { adaptSchema } from '../schema/adapt.js';

const EXPLICIT = { mode: 'explicit' };

export function encodeOpenai(prompt: Prompt, encoding: Encoding): Encoded {
  const { id, kind, efforts, endpoint } = encoding;
  // OpenAI's reasoning models take tools only through the Responses API.
  const reasons = efforts.length > 0 || (kind === 'openai' && takesBreakpoints(id));
  const usesResponses = endpoint?.endsWith('/responses') || (reasons && prompt.tools?.length);
  return usesResponses ? encodeResponse(prompt, encoding) : encodeChat(prompt, encoding);
}

function encodeChat(prompt: Prompt, encoding: Encoding): Encoded {
  const { schema, tools } = prompt;
  const fields = {
    reasoning_effort: effortFor(prompt, encoding),
    prompt_cache_options: cacheOptions(encoding),
    response_format: schema && { type: 'json_schema', json_schema: formatOf(schema, encoding) },
    tools: tools?.length ? tools.map((tool) => ({ type: 'function', function: functionOf(tool) })) : undefined,
    messages: [...systemMessage(prompt, encoding, 'text'), ...turnsOf(prompt).flatMap(chatMessages)],
  };
  const cap = encoding.kind === 'ollama' ? 'max_tokens' : 'max_completion_tokens';
  return finish(encoding.endpoint ?? '/v1/chat/completions', cap, fields, prompt, encoding);
}

function encodeResponse(prompt: Prompt, encoding: Encoding): Encoded {
  const { schema, tools } = prompt;
  const effort = effortFor(prompt, encoding);
  const fields = {
    // Nothing is kept at the provider, so its reasoning travels with the conversation.
    store: false,
    include: tools?.length && encoding.kind !== 'compatible' ? ['reasoning.encrypted_content'] : undefined,
    reasoning: effort && { effort },
    prompt_cache_options: cacheOptions(encoding),
    text: schema && { format: { type: 'json_schema', ...formatOf(schema, encoding) } },
    tools: tools?.map((tool) => ({ type: 'function', ...functionOf(tool), strict: false })),
    input: [...systemMessage(prompt, encoding, 'input_text'), ...turnsOf(prompt).flatMap(responseItems)],
  };
  const endpoint = encoding.endpoint?.replace('/chat/completions', '/responses') ?? '/v1/responses';
  return finish(endpoint, 'max_output_tokens', fields, prompt, encoding);
}

/** Left to itself, OpenAI writes each one-off prompt to the cache and bills a quarter more for it. */
function cacheOptions({ kind, id }: Encoding): JsonObject | undefined {
  return kind === 'openai' && takesBreakpoints(id) ? EXPLICIT : undefined;
}

function systemMessage({ system: text }: Prompt, encoding: Encoding, type: string): JsonObject[] {
  if (!text?.trim()) return [];
  const isMarked = encoding.cache !== 'off' && cacheOptions(encoding);
  return [{ role: 'system', content: isMarked ? [{ type, text, prompt_cache_breakpoint: EXPLICIT }] : text }];
}

function formatOf(schema: JsonObject, { kind }: Encoding): JsonObject {
  return { name: 'answer', strict: true, schema: adaptSchema(schema, kind === 'openai' ? 'openai' : 'portable') };
}

function functionOf({ name, description, input }: NonNullable<Prompt['tools']>[number]): JsonObject {
  return { name, description, parameters: input };
}

function chatMessages(turn: Message): JsonObject[] {
  if (turn.role === 'user') return [{ role: 'user', content: turn.text }];
  if (turn.role === 'tool')
    return turn.results.map((result) => ({ role: 'tool', tool_call_id: result.id, content: outputOf(result) }));
  if (!turn.toolCalls?.length) return [{ role: 'assistant', content: turn.text }];
  const calls = turn.toolCalls.map(({ id, name, input }) => ({
    id,
    type: 'function',
    function: { name, arguments: JSON.stringify(input) },
  }));
  return [{ role: 'assistant', content: turn.text || null, tool_calls: calls }];
}

function responseItems(turn: Message): Json[] {
  if (turn.role === 'user') return [{ role: 'user', content: turn.text }];
  if (turn.role === 'tool') {
    return turn.results.map((result) => ({
      type: 'function_call_output',
      call_id: result.id,
      output: outputOf(result),
    }));
  }
  return (
    nativeTurn(turn.native, 'responses') ?? [
      ...(turn.text ? [{ role: 'assistant', content: turn.text }] : []),
      ...(turn.toolCalls ?? []).map(({ id, name, input }) => ({
        type: 'function_call',
        call_id: id,
        name,
        arguments: JSON.stringify(input),
      })),
    ]
  );
}

/** These APIs have no flag for a tool that failed. */
function outputOf({ text, isError }: { text: string; isError?: boolean }): string {
  return isError ? `Error: ${text}` : text;
}
