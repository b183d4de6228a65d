// A strict stand-in for Anthropic's Message Batches API, served below /anthropic.
import { type Call, type Response, routes, type Service } from './http.js';
import {
  type HeldBatch,
  jsonLines,
  pageOf,
  plainText,
  type Seen,
  type StandInOptions,
  see,
  subschemas,
  TARIFF,
  type Wire,
} from './model.js';

export const ANTHROPIC_KEY = 'anthropic-key-for-tests';

const PARAMETERS = 'model max_tokens messages system tools tool_choice output_config thinking metadata stop_sequences';
const KEYWORDS =
  'type description title properties required additionalProperties items enum const anyOf allOf $ref $defs format minItems';
const ERRORS = {
  overloaded: ['overloaded_error', 'Overloaded'],
  invalid: ['invalid_request_error', 'prompt is too long'],
  'no-credit': ['invalid_request_error', 'Your credit balance is too low to access the Anthropic API.'],
} as const;

const errorBody = (type: string, message: string) => ({ type: 'error', error: { type, message }, request_id: 'req_0' });
const badRequest = (message: string) => ({ status: 400, body: errorBody('invalid_request_error', message) });
const notFound = { status: 404, body: errorBody('not_found_error', 'Not found') };
const strayKey = (object: object, allowed: string) =>
  Object.keys(object).find((key) => !allowed.split(' ').includes(key));
const blocksOf = (message: Wire, type: string): Wire[] =>
  [message?.content].flat().filter((block) => block?.type === type);

function understand(customId: string, body: Wire) {
  const fromUser: Wire[] = (body.messages ?? []).filter((message: Wire) => message.role === 'user');
  return see({
    customId,
    body,
    model: body.model,
    maxTokens: body.max_tokens,
    schema: body.output_config?.format?.schema,
    system: plainText(body.system),
    user: fromUser
      .map((message) => plainText(message.content))
      .filter(Boolean)
      .join('\n'),
    tools: (body.tools ?? []).map((tool: Wire) => tool.name),
    toolResults: fromUser.flatMap((message) =>
      blocksOf(message, 'tool_result').map((block) => plainText(block.content)),
    ),
  });
}

export function schemaObjection(schema: Wire) {
  const nodes = subschemas(schema);
  const optional = nodes.flatMap((node) =>
    Object.keys(node.properties ?? {}).filter((name) => !node.required?.includes(name)),
  );
  const unions = nodes.filter((node) => node.anyOf || Array.isArray(node.type));
  if (optional.length > 24 || unions.length > 16) return 'schema: too many optional or union fields';
  for (const node of nodes) {
    const stray = strayKey(node, KEYWORDS);
    if (stray || node.minItems > 1) return `schema: ${stray ?? 'minItems'} is not supported`;
    if ([node.type].flat().includes('object') && node.additionalProperties !== false) return 'schema: open object';
    if (!strayKey(node, 'description title')) return 'schema: a type is required';
  }
}

function conversationObjection(messages: Wire[]) {
  if (messages?.at(-1)?.role !== 'user') return 'messages: the last must be from the user';
  for (const [at, message] of messages.entries()) {
    if (!message.content.length || blocksOf(message, 'text').some(({ text }) => !text)) return 'messages: empty text';
    const answered = blocksOf(messages[at + 1], 'tool_result').map((block) => block.tool_use_id);
    const calls = blocksOf(message, 'tool_use');
    if (calls.some(({ id }) => !answered.includes(id))) return 'messages: tool_use without tool_result';
    if (calls.length && !blocksOf(message, 'thinking').length) return 'messages: thinking must be passed back';
  }
}

/** Like the real service, it accepts a bad request and objects only when the batch ends. */
function objection({ body, schema }: Seen) {
  const stray = strayKey(body, PARAMETERS);
  if (stray) return `${stray}: Extra inputs are not permitted`;
  if (!(body.model in TARIFF)) return `model: ${body.model}`;
  if (!(body.max_tokens >= 1 && body.max_tokens <= 128_000)) return 'max_tokens: out of range';
  if (body.model === 'claude-haiku-4-5' && body.output_config?.effort) return 'This model does not support effort';
  if (body.tool_choice && !['auto', 'none'].includes(body.tool_choice.type)) return 'tool_choice: not supported';
  return conversationObjection(body.messages) ?? schemaObjection(schema);
}

export function anthropicStandIn({ model, now = Date.now, batches = [] }: StandInOptions) {
  const stored = new Map<string, { view: Wire; lines?: Wire[]; cancel(): void }>();
  const models = new Map<string, Wire>(
    Object.keys(TARIFF).flatMap((id) => (id.startsWith('claude') ? [[id, { lifecycle: 'active' }]] : [])),
  );

  function outcome(request: Seen) {
    const refusedWith = objection(request);
    if (refusedWith) return { type: 'errored', error: errorBody('invalid_request_error', refusedWith) };
    const said = model.respond(request);
    if (!said.bill) {
      if (said.fail === 'expired') return { type: 'expired' };
      const [type, message] = ERRORS[said.fail];
      return { type: 'errored', error: errorBody(type, message) };
    }
    const { fail, text, toolCalls, bill } = said;
    const isLong = request.body.system?.[0]?.cache_control?.ttl === '1h';
    const content = [
      { type: 'thinking', thinking: '', signature: 'signed' },
      ...(text ? [{ type: 'text', text }] : []),
      ...toolCalls.map((call) => ({ type: 'tool_use', ...call })),
    ];
    const usualStop = toolCalls.length ? 'tool_use' : 'end_turn';
    const message = {
      id: `msg_${model.paid.length}`,
      type: 'message',
      role: 'assistant',
      model: request.model,
      content: fail === 'refusal' ? [] : content,
      stop_reason: fail === 'refusal' ? 'refusal' : fail === 'cut' ? 'max_tokens' : usualStop,
      stop_sequence: null,
      stop_details: null,
      usage: {
        input_tokens: bill.input,
        output_tokens: bill.output,
        cache_read_input_tokens: bill.cacheRead || null,
        cache_creation_input_tokens: bill.cacheWrite || null,
        cache_creation: {
          ephemeral_5m_input_tokens: isLong ? 0 : bill.cacheWrite,
          ephemeral_1h_input_tokens: isLong ? bill.cacheWrite : 0,
        },
        service_tier: 'batch',
      },
    };
    return { type: 'succeeded', message };
  }

  function create(call: Call): Response {
    if (!call.headers['content-type']?.startsWith('application/json')) return badRequest('The body must be JSON');
    const requests: Seen[] = call.json().requests.map((entry: Wire) => understand(entry.custom_id, entry.params));
    const ids = new Set(requests.map(({ customId }) => customId).filter((id) => /^[\w-]{1,64}$/.test(id)));
    if (!ids.size || ids.size < requests.length) return badRequest('requests: bad or repeated custom_id');
    if (requests.some(({ system, user }) => !`${system} ${user}`.isWellFormed())) return badRequest('Lone surrogate');

    const id = `msgbatch_${batches.length + 1}`;
    const counts = { processing: requests.length, succeeded: 0, errored: 0, canceled: 0, expired: 0 };
    const view: Wire = {
      id,
      type: 'message_batch',
      processing_status: 'in_progress',
      request_counts: counts,
      created_at: new Date(now()).toISOString(),
      expires_at: new Date(now() + 86_400_000).toISOString(),
      ended_at: null,
      cancel_initiated_at: null,
      archived_at: null,
      results_url: null,
    };
    function finish(resultOf: (request: Seen) => Wire) {
      if (held.ended) return;
      held.ended = true;
      entry.lines = requests.map((request) => ({ custom_id: request.customId, result: resultOf(request) }));
      for (const { result } of entry.lines) view.request_counts[result.type]++;
      counts.processing = 0;
      view.processing_status = 'ended';
      view.ended_at = new Date(now()).toISOString();
      view.results_url = `${call.url.origin}/anthropic/v1/messages/batches/${id}/results`;
    }
    const entry = { view, lines: undefined as Wire[] | undefined, cancel: () => finish(() => ({ type: 'canceled' })) };
    const held: HeldBatch = {
      id,
      requests,
      ended: false,
      end: () => finish(outcome),
      fail() {
        throw new Error('An Anthropic batch cannot fail as a whole');
      },
      lose: () => void stored.delete(id),
    };
    stored.set(id, entry);
    batches.push(held);
    return { body: view };
  }

  function onBatch(handle: (entry: NonNullable<ReturnType<typeof stored.get>>) => Response) {
    return (_call: Call, id: string) => {
      const entry = stored.get(id);
      return entry ? handle(entry) : notFound;
    };
  }

  const root = '/anthropic/v1/messages/batches';
  const table = routes({
    'GET /anthropic/v1/models/(.+)': (_call, id) =>
      models.has(id)
        ? { body: { type: 'model', id, retires_at: null, capabilities: null, ...models.get(id) } }
        : { status: 404, body: errorBody('not_found_error', `model: ${id}`) },
    [`POST ${root}`]: create,
    [`GET ${root}`]: ({ url }) => {
      const views = [...stored.values()].map(({ view }) => view);
      return { body: pageOf(views, url, 'after_id') };
    },
    [`GET ${root}/([^/]+)`]: onBatch(({ view }) => ({ body: view })),
    [`GET ${root}/([^/]+)/results`]: onBatch(({ lines }) => (lines ? { body: jsonLines(lines) } : notFound)),
    [`POST ${root}/([^/]+)/cancel`]: onBatch(({ view, lines, cancel }) => {
      if (lines) return badRequest('The batch has already ended');
      cancel();
      return { body: view };
    }),
    [`DELETE ${root}/([^/]+)`]: onBatch(({ view, lines }) => {
      if (!lines) return badRequest('The batch is still in progress');
      stored.delete(view.id);
      return { body: { type: 'message_batch_deleted', message_batch_id: view.id } };
    }),
  });

  const service: Service = (call) => {
    if (!call.url.pathname.startsWith('/anthropic/')) return undefined;
    if (call.headers.authorization === `Bearer ${ANTHROPIC_KEY}`) return table(call);
    return { status: 401, body: errorBody('authentication_error', 'Invalid bearer token') };
  };

  /** `models` is what the models route says of each id; `stored` holds each batch as the API shows it. */
  return { service, batches, models, stored, baseUrl: (origin: string) => `${origin}/anthropic` };
}
