// Request and response bodies of OpenAI's family, for the stand-in in openai.ts.
import { plainText, type Said, type Seen, see, subschemas, TARIFF, type Wire } from './model.js';

export type Flavour = 'openai' | 'azure' | 'groq' | 'doubleword' | 'ollama';

const UNSUPPORTED = ['allOf', 'oneOf', 'not', 'if', 'patternProperties', 'uniqueItems', 'default', 'definitions'];

export const errorBody = (message: string, code: string | null = null, type = 'invalid_request_error') => ({
  error: { message, type, code, param: null },
});

export function understand(customId: string, body: Wire) {
  const items: Wire[] = [body.messages ?? body.input ?? []]
    .flat()
    .map((item) => (typeof item === 'object' ? item : { role: 'user', content: String(item) }));
  const said = (...roles: string[]) =>
    items.flatMap((item) => (roles.includes(item.role) ? plainText(item.content) : []));
  return see({
    customId,
    body,
    model: body.model,
    maxTokens: body.max_completion_tokens ?? body.max_output_tokens ?? body.max_tokens,
    schema: (body.response_format?.json_schema ?? body.text?.format)?.schema,
    system: [body.instructions ?? [], said('system', 'developer')].flat().join('\n'),
    user: said('user').join('\n'),
    tools: (body.tools ?? []).map((tool: Wire) => (tool.function ?? tool).name),
    toolResults: [
      ...said('tool'),
      ...items.flatMap((item) => (item.type === 'function_call_output' ? item.output : [])),
    ],
  });
}

function depthOf({ properties, items, anyOf }: Wire): number {
  if (anyOf) return Math.max(...anyOf.map(depthOf));
  return properties || items ? 1 + Math.max(0, ...Object.values(properties ?? [items]).map(depthOf)) : 0;
}

export function strictObjection(schema: Wire) {
  if (depthOf(schema) > 10) return 'Invalid schema: too deep';
  if (subschemas(schema).flatMap((node) => node.enum ?? []).length > 1000) return 'Invalid schema: too many values';
  if (schema.type !== 'object' || schema.anyOf) return 'Invalid schema: the root must be an object';
  for (const node of subschemas(schema)) {
    const stray = UNSUPPORTED.find((keyword) => keyword in node);
    if (stray) return `Invalid schema: ${stray} is not permitted`;
    if (node.$ref && Object.keys(node).length > 1) return 'Invalid schema: $ref cannot have siblings';
    if (!(node.type || node.$ref || node.anyOf)) return "Invalid schema: a 'type' is required";
    if (![node.type].flat().includes('object')) continue;
    if (node.additionalProperties !== false) return 'Invalid schema: additionalProperties must be false';
    if (node.required?.length !== Object.keys(node.properties).length) return 'Invalid schema: all must be required';
  }
}

function toolObjection({ messages = [], input }: Wire) {
  const items: Wire[] = Array.isArray(input) ? input : messages;
  const calls = items.flatMap((item) =>
    item.type === 'function_call' ? item.call_id : (item.tool_calls ?? []).map((call: Wire) => call.id),
  );
  const answered = items.flatMap((item) =>
    item.type === 'function_call_output' ? item.call_id : (item.tool_call_id ?? []),
  );
  if (String(calls.sort()) !== String(answered.sort())) return 'Every tool call needs exactly one result';
  const has = (type: string) => items.some((item) => item.type === type);
  if (has('function_call') && !has('reasoning')) return 'A function call came without its reasoning item';
}

/** Why the service would refuse the request, if it would. */
export function objection(flavour: Flavour, { body, schema }: Seen) {
  const hosted = flavour === 'openai' || flavour === 'azure';
  const takesBreakpoints = flavour === 'openai' && body.model.startsWith('gpt-6');
  const banned = [
    'stream',
    ...(hosted ? ['max_tokens', 'n'] : []),
    ...(flavour === 'ollama' ? ['max_completion_tokens'] : []),
  ];
  const stray = banned.find((key) => body[key]);
  if (stray) return `Unsupported parameter: '${stray}'`;
  if (!takesBreakpoints && JSON.stringify(body).includes('"prompt_cache_')) return 'Unknown parameter: prompt_cache';
  if (flavour === 'openai' && !(body.model in TARIFF)) return `The model ${body.model} does not exist`;
  if (hosted && body.messages && body.tools && body.reasoning_effort) return 'Use /v1/responses for tools with effort';
  if (flavour === 'groq' && body.tools && body.response_format) return 'response_format cannot be used with tools';
  const isStrict = (body.response_format?.json_schema ?? body.text?.format)?.strict;
  return toolObjection(body) ?? (isStrict ? strictObjection(schema) : undefined);
}

type Billed = Extract<Said, { text: string }>;

function usage({ bill }: Billed, input: string, output: string) {
  const total = bill.input + bill.cacheRead + bill.cacheWrite;
  return {
    [`${input}_tokens`]: total,
    [`${output}_tokens`]: bill.output,
    total_tokens: total + bill.output,
    [`${input}_tokens_details`]: { cached_tokens: bill.cacheRead, cache_write_tokens: bill.cacheWrite },
  };
}

function chatCompletion({ model }: Seen, said: Billed) {
  const calls = said.toolCalls.map(({ id, name, input }) => ({
    id,
    type: 'function',
    function: { name, arguments: JSON.stringify(input) },
  }));
  const message = {
    role: 'assistant',
    content: said.text || null,
    refusal: said.fail === 'refusal' ? 'I will not do that.' : null,
    ...(calls.length > 0 && { tool_calls: calls }),
  };
  const finish_reason = said.fail === 'cut' ? 'length' : calls.length ? 'tool_calls' : 'stop';
  const choices = [{ index: 0, message, finish_reason, logprobs: null }];
  return {
    id: 'chatcmpl-0',
    object: 'chat.completion',
    created: 0,
    model,
    choices,
    usage: usage(said, 'prompt', 'completion'),
  };
}

function response({ model }: Seen, said: Billed) {
  const part =
    said.fail === 'refusal'
      ? { type: 'refusal', refusal: 'I will not do that.' }
      : { type: 'output_text', text: said.text, annotations: [] };
  const message = { type: 'message', id: 'msg_0', role: 'assistant', status: 'completed', content: [part] };
  const calls = said.toolCalls.map(({ id, name, input }) => ({
    type: 'function_call',
    id: `fc_${id}`,
    call_id: id,
    name,
    arguments: JSON.stringify(input),
  }));
  const reasoning = { type: 'reasoning', id: 'rs_0', summary: [], encrypted_content: 'sealed' };
  return {
    id: 'resp_0',
    object: 'response',
    model,
    status: said.fail === 'cut' ? 'incomplete' : 'completed',
    incomplete_details: said.fail === 'cut' ? { reason: 'max_output_tokens' } : null,
    error: null,
    output: [reasoning, ...(calls.length && !said.text ? [] : [message]), ...calls],
    usage: usage(said, 'input', 'output'),
  };
}

/** Each text's vector is its length, then 0.5 and -0.25. */
function embeddings({ model, body }: Seen, { bill }: Billed) {
  const data = [body.input].flat().map((text, index) => {
    const vector = [String(text).length, 0.5, -0.25];
    const packed = Buffer.from(new Float32Array(vector).buffer).toString('base64');
    return { object: 'embedding', index, embedding: body.encoding_format === 'base64' ? packed : vector };
  });
  return { object: 'list', model, data, usage: { prompt_tokens: bill.input, total_tokens: bill.input } };
}

/** The HTTP reply that an ordinary call to `endpoint` would get. */
export function reply(endpoint: string, request: Seen, said: Said) {
  if (said.bill) {
    const write = endpoint.endsWith('/responses')
      ? response
      : endpoint.endsWith('/embeddings')
        ? embeddings
        : chatCompletion;
    return { status: 200, body: write(request, said) };
  }
  if (said.fail === 'invalid') return { status: 400, body: errorBody('prompt is too long', 'context_length_exceeded') };
  if (said.fail === 'no-credit') {
    return {
      status: 429,
      body: errorBody('You exceeded your current quota.', 'insufficient_quota', 'insufficient_quota'),
    };
  }
  return { status: 500, body: errorBody('The server had an error.', null, 'server_error') };
}
