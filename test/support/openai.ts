// A strict stand-in for OpenAI's Files and Batch APIs and the services that copy them, served below /<flavour>.
import { type Call, type Response as Reply, routes, type Service } from './http.js';
import { type HeldBatch, jsonLines, pageOf, type Seen, type StandInOptions, TARIFF, type Wire } from './model.js';
import { errorBody, type Flavour, objection, reply, understand } from './openai-wire.js';

const DAY = 86_400;
const CHAT = '/v1/chat/completions';
const EVERY_ENDPOINT = [CHAT, '/v1/responses', '/v1/embeddings'];

/** `expiry` is the range of file lifetimes that a service takes; without one it refuses the fields. */
const RULES: Record<Flavour, { root: string; windows: string[]; endpoints: string[]; expiry?: [number, number] }> = {
  openai: { root: '/openai/v1', windows: ['24h'], endpoints: EVERY_ENDPOINT, expiry: [3600, 30 * DAY] },
  azure: {
    root: '/azure/openai/v1',
    windows: ['24h'],
    endpoints: [...EVERY_ENDPOINT, '/chat/completions'],
    expiry: [14 * DAY, 30 * DAY],
  },
  groq: { root: '/groq/openai/v1', windows: ['24h', '48h', '7d'], endpoints: [CHAT] },
  doubleword: { root: '/doubleword/v1', windows: ['24h', '1h'], endpoints: EVERY_ENDPOINT },
  ollama: { root: '/ollama/v1', windows: [], endpoints: [] },
};

const badRequest = (message: string) => ({ status: 400, body: errorBody(message) });
const notFound = { status: 404, body: errorBody('No such object') };

export function openaiStandIn(options: StandInOptions & { flavour?: Flavour }) {
  const { model, now = Date.now, batches = [], flavour = 'openai' } = options;
  const { root, windows, endpoints, expiry } = RULES[flavour];
  const key = `${flavour}-key-for-tests`;
  const files = new Map<string, string>();
  const stored = new Map<string, Wire>();
  const models = new Map<string, Wire>(
    Object.keys(TARIFF).flatMap((id) => (id.startsWith('claude') ? [] : [[id, {}]])),
  );
  const cancellers = new Map<string, () => void>();
  const seconds = () => Math.floor(now() / 1000);
  const takesExpiry = (lifetime: unknown) =>
    lifetime == null || (expiry && Number(lifetime) >= expiry[0] && Number(lifetime) <= expiry[1]);
  let fileCount = 0;

  function keep(text: string) {
    const id = `file-${++fileCount}`;
    files.set(id, text);
    return id;
  }

  function answer(endpoint: string, request: Seen) {
    const refusedWith = objection(flavour, request);
    if (refusedWith) return badRequest(refusedWith);
    const said = model.respond(request);
    return said.fail === 'expired' ? undefined : reply(endpoint, request, said);
  }

  function resultLine(endpoint: string, request: Seen) {
    const answered = answer(endpoint, request);
    return {
      id: 'batch_req_0',
      custom_id: request.customId,
      response: answered ? { status_code: answered.status, request_id: 'req_0', body: answered.body } : null,
      error: answered ? null : { code: 'batch_expired', message: 'The completion window expired.' },
    };
  }

  async function upload(call: Call): Promise<Reply> {
    const headers = { 'content-type': String(call.headers['content-type']) };
    const form = await new Response(call.body, { headers }).formData();
    const file = form.get('file') as File;
    if (form.get('purpose') !== 'batch' || !file.name.endsWith('.jsonl')) return badRequest('Not a batch file');
    if (!takesExpiry(form.get('expires_after[seconds]'))) return badRequest('Invalid expires_after');
    return { body: { id: keep(await file.text()), object: 'file', purpose: 'batch', bytes: file.size } };
  }

  function create(call: Call): Reply {
    const { input_file_id, endpoint, completion_window, metadata = null, output_expires_after } = call.json();
    const text = files.get(input_file_id);
    if (text === undefined) return badRequest('Invalid input_file_id');
    if (!windows.includes(completion_window)) return badRequest('Invalid completion_window');
    if (!endpoints.includes(endpoint)) return badRequest('Invalid endpoint');
    if (!takesExpiry(output_expires_after?.seconds)) return badRequest('Invalid output_expires_after');

    const input: Wire[] = text.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
    const requests = input.map((line) => understand(line.custom_id, line.body));
    const id = `batch_${batches.length + 1}`;
    // Services differ in how they say that there is no file.
    const noFile = flavour === 'groq' ? '' : null;
    const view: Wire = {
      id,
      object: 'batch',
      status: 'in_progress',
      endpoint,
      input_file_id,
      completion_window,
      metadata,
      created_at: seconds(),
      // Doubleword names its output file while it is still growing.
      output_file_id: flavour === 'doubleword' ? keep('') : noFile,
      error_file_id: noFile,
      errors: null,
      request_counts: { total: requests.length, completed: 0, failed: 0 },
    };
    function finish(changes: () => Wire) {
      if (held.ended) return;
      held.ended = true;
      Object.assign(view, changes());
    }
    const failure = (code: string) => ({ status: 'failed', errors: { data: [{ code, message: `Failed: ${code}` }] } });
    function run() {
      if (new Set(requests.map(({ customId }) => customId)).size < requests.length)
        return failure('duplicate_custom_id');
      if (requests.some((request) => request.model !== requests[0].model)) return failure('mismatched_model');
      if (input.some(({ url, method }) => url !== endpoint || method !== 'POST')) return failure('mismatched_url');
      const lines = requests.map((request) => resultLine(endpoint, request));
      const good = lines.filter((line) => line.response?.status_code === 200);
      const bad = lines.filter((line) => line.response?.status_code !== 200);
      files.delete(view.output_file_id);
      return {
        status: bad.some((line) => line.error) ? 'expired' : 'completed',
        output_file_id: good.length ? keep(jsonLines(good)) : noFile,
        error_file_id: bad.length || flavour === 'azure' ? keep(jsonLines(bad)) : noFile,
        request_counts: { total: lines.length, completed: good.length, failed: bad.length },
      };
    }
    const held: HeldBatch = {
      id,
      requests,
      ended: false,
      end: () => finish(run),
      fail: (code) => finish(() => failure(code)),
      lose: () => void stored.delete(id),
    };
    cancellers.set(id, () => finish(() => ({ status: 'cancelled' })));
    stored.set(id, view);
    batches.push(held);
    return { body: view };
  }

  function cancel(_call: Call, id: string): Reply {
    if (!stored.has(id)) return notFound;
    if (stored.get(id).status !== 'in_progress') return { status: 409, body: errorBody('The batch has ended') };
    cancellers.get(id)?.();
    return { body: stored.get(id) };
  }

  const batchRoutes = routes({
    [`POST ${root}/files`]: upload,
    [`GET ${root}/files/([^/]+)`]: (_call, id) => (files.has(id) ? { body: { id, object: 'file' } } : notFound),
    [`GET ${root}/files/([^/]+)/content`]: (_call, id) => (files.has(id) ? { body: files.get(id) } : notFound),
    [`DELETE ${root}/files/([^/]+)`]: (_call, id) => (files.delete(id) ? { body: { id, deleted: true } } : notFound),
    [`POST ${root}/batches`]: create,
    [`GET ${root}/batches`]: ({ url }) => ({ body: { object: 'list', ...pageOf([...stored.values()], url, 'after') } }),
    [`GET ${root}/batches/([^/]+)`]: (_call, id) => (stored.has(id) ? { body: stored.get(id) } : notFound),
    [`POST ${root}/batches/([^/]+)/cancel`]: cancel,
    'GET /openai/v1/models/(.+)': (_call, id) =>
      models.has(id)
        ? { body: { id, object: 'model', ...models.get(id) } }
        : { status: 404, body: errorBody(`The model ${id} does not exist`, 'model_not_found') },
  });
  const directRoutes = routes({
    [`POST ${root}/chat/completions`]: (call) =>
      answer(CHAT, understand('', call.json())) ?? { status: 504, body: errorBody('Timed out') },
  });

  const service: Service = (call) => {
    if (!call.url.pathname.startsWith(`${root}/`)) return undefined;
    if (flavour === 'ollama') return directRoutes(call);
    if (call.headers.authorization === `Bearer ${key}`) return batchRoutes(call);
    return { status: 401, body: errorBody('Incorrect API key provided', 'invalid_api_key') };
  };

  /** `models` is what the models route says of each id; `stored` holds each batch as the API shows it. */
  return { service, key, batches, files, models, stored, baseUrl: (origin: string) => origin + root };
}
