import type { Json, JsonObject } from '../../basics/json.js';
import type { Encoded, Message, Prompt } from '../../engine/model.js';
import { type Encoding, effortFor, finish, instructionsOf, nativeTurn, turnsOf } from '../encoding.js';
import { takesBreakpoints } from '../known-models.js';

const EXPLICIT = { mode: 'explicit' };

export function encodeOpenai(prompt: Prompt, encoding: Encoding): Encoded {
  const { id, kind, efforts, endpoint } = encoding;
  // OpenAI's reasoning models take tools only through the Responses API.
  const reasons = efforts.length > 0 || (kind === 'openai' && takesBreakpoints(id));
  const usesResponses = endpoint?.endsWith('/responses') || (reasons && prompt.tools?.length);
  return usesResponses ? encodeResponse(prompt, encoding) : encodeChat(prompt, encoding);
}

function encodeChat(prompt: Prompt, encoding: Encoding): Encoded {
  const { tools } = prompt;
  const { system, format } = formatOf(prompt, encoding);
  const fields = {
    reasoning_effort: effortFor(prompt, encoding),
    prompt_cache_options: cacheOptions(encoding),
    response_format: format && { type: 'json_schema', json_schema: format },
    tools: tools?.length ? tools.map((tool) => ({ type: 'function', function: functionOf(tool) })) : undefined,
    messages: [...systemMessage(system, encoding, 'text'), ...turnsOf(prompt).flatMap(chatMessages)],
  };
  const cap = encoding.kind === 'ollama' ? 'max_tokens' : 'max_completion_tokens';
  return finish(encoding.endpoint ?? '/v1/chat/completions', cap, fields, prompt, encoding);
}

function encodeResponse(prompt: Prompt, encoding: Encoding): Encoded {
  const { tools } = prompt;
  const { system, format } = formatOf(prompt, encoding);
  const effort = effortFor(prompt, encoding);
  const fields = {
    // Nothing is kept at the provider, so its reasoning travels with the conversation.
    store: false,
    include: tools?.length && encoding.kind !== 'compatible' ? ['reasoning.encrypted_content'] : undefined,
    reasoning: effort && { effort },
    prompt_cache_options: cacheOptions(encoding),
    text: format && { format: { type: 'json_schema', ...format } },
    tools: tools?.map((tool) => ({ type: 'function', ...functionOf(tool), strict: false })),
    input: [...systemMessage(system, encoding, 'input_text'), ...turnsOf(prompt).flatMap(responseItems)],
  };
  const params = encoding.params && forResponses(encoding.params);
  const endpoint = encoding.endpoint?.replace('/chat/completions', '/responses') ?? '/v1/responses';
  return finish(endpoint, 'max_output_tokens', fields, prompt, { ...encoding, params });
}

/** Left to itself, OpenAI writes each one-off prompt to the cache and bills a quarter more for it. */
function cacheOptions({ kind, id }: Encoding): JsonObject | undefined {
  return kind === 'openai' && takesBreakpoints(id) ? EXPLICIT : undefined;
}

function systemMessage(text: string | undefined, encoding: Encoding, type: string): JsonObject[] {
  if (!text) return [];
  const isMarked = encoding.cache !== 'off' && cacheOptions(encoding);
  return [{ role: 'system', content: isMarked ? [{ type, text, prompt_cache_breakpoint: EXPLICIT }] : text }];
}

function formatOf(prompt: Prompt, { kind, params }: Encoding): { system?: string; format?: JsonObject } {
  // Elsewhere a schema constrains every token, so that no tool could be called, or the two are refused together.
  const blocksTools = Boolean(prompt.tools?.length) && kind !== 'openai' && kind !== 'azure';
  const isEnforced = !blocksTools && params?.response_format === undefined;
  const dialect = kind === 'openai' ? 'openai' : 'portable';
  // Ollama holds a model to the schema without showing it to the model.
  const { system, schema } = instructionsOf(prompt, isEnforced ? dialect : undefined, kind === 'ollama');
  return { system, format: schema && { name: 'answer', strict: true, schema } };
}

/** A model's `params` serve both APIs, so those written for chat completions are spelt anew. */
function forResponses({
  reasoning_effort: effort,
  max_tokens,
  max_completion_tokens,
  ...rest
}: JsonObject): JsonObject {
  const cap = max_completion_tokens ?? max_tokens;
  return { ...(effort ? { reasoning: { effort } } : {}), ...(cap ? { max_output_tokens: cap } : {}), ...rest };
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
