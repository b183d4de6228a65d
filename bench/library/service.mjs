// Both providers' batch APIs at their barest, on loopback. A batch ends at once, and each answer names its question.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const files = new Map();
const batches = new Map();
let made = 0;

const answerTo = ({ messages }) => `${messages[0].content.split(' ', 1)[0]} ${'answer '.repeat(40)}`;
const jsonLines = (lines) => lines.map((line) => `${JSON.stringify(line)}\n`).join('');

function openaiResult({ custom_id, body }) {
  const message = { role: 'assistant', content: answerTo(body), refusal: null };
  const completion = {
    id: `chatcmpl-${++made}`,
    object: 'chat.completion',
    created: 1,
    model: body.model,
    choices: [{ index: 0, message, logprobs: null, finish_reason: 'stop' }],
    usage: { prompt_tokens: 250, completion_tokens: 50, total_tokens: 300 },
  };
  const response = { status_code: 200, request_id: `req_${made}`, body: completion };
  return { id: `batch_req_${made}`, custom_id, response, error: null };
}

function anthropicResult({ custom_id, params }) {
  const message = {
    id: `msg_${++made}`,
    type: 'message',
    role: 'assistant',
    model: params.model,
    content: [{ type: 'text', text: answerTo(params) }],
    stop_reason: 'end_turn',
    stop_sequence: null,
    usage: { input_tokens: 250, output_tokens: 50 },
  };
  return { custom_id, result: { type: 'succeeded', message } };
}

function keep(map, value) {
  const id = `id_${++made}`;
  map.set(id, value);
  return id;
}

function createBatch(path, { input_file_id, requests }, origin) {
  const batch = {};
  batch.id = keep(batches, batch);
  if (requests) {
    files.set(batch.id, jsonLines(requests.map(anthropicResult)));
    const request_counts = { processing: 0, succeeded: requests.length, errored: 0, canceled: 0, expired: 0 };
    const results_url = `${origin}${path}/${batch.id}/results`;
    return Object.assign(batch, { processing_status: 'ended', request_counts, results_url });
  }
  const lines = files.get(input_file_id).match(/^\{.*\}$/gm);
  files.delete(input_file_id);
  const output_file_id = keep(files, jsonLines(lines.map((line) => openaiResult(JSON.parse(line)))));
  const request_counts = { total: lines.length, completed: lines.length, failed: 0 };
  return Object.assign(batch, { status: 'completed', input_file_id, output_file_id, request_counts });
}

async function reply(request) {
  const path = request.url.split('?')[0];
  const body = await text(request);
  const [id] = /id_\d+/.exec(path) ?? [];
  if (request.method === 'POST') {
    if (path.endsWith('/files')) return { id: keep(files, body) };
    return createBatch(path, JSON.parse(body), `http://${request.headers.host}`);
  }
  if (!/\/(content|results)$/.test(path)) return batches.get(id) ?? { id };
  const results = files.get(id);
  files.delete(id);
  return results;
}

const server = createServer(async (request, response) => {
  const answer = await reply(request);
  response.setHeader('content-type', 'application/json');
  response.end(typeof answer === 'string' ? answer : JSON.stringify(answer));
});
server.keepAliveTimeout = 600_000;
await once(server.listen(0, '127.0.0.1'), 'listening');
process.send(`http://127.0.0.1:${server.address().port}`);
process.on('disconnect', () => process.exit());
