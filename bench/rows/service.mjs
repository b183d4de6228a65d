// Anthropic's batch API at its barest, on loopback: a batch ends at once, and every request gets the same answer.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const MESSAGE = {
  content: [{ type: 'text', text: '{"category":"billing","urgent":false}' }],
  stop_reason: 'end_turn',
  usage: { input_tokens: 120, output_tokens: 20 },
};

export async function startService() {
  const batches = new Map();
  const resultLine = (id) => JSON.stringify({ custom_id: id, result: { type: 'succeeded', message: MESSAGE } });

  async function reply(request) {
    if (request.url.startsWith('/v1/models/')) return '{}';
    const [, id = `batch_${batches.size}`, results] = /batches(?:\/(\w+)(\/results)?)?/.exec(request.url);
    if (request.method === 'POST') {
      const { requests } = await json(request);
      batches.set(
        id,
        requests.map((each) => each.custom_id),
      );
    }
    const ids = batches.get(id);
    if (results) return ids.map(resultLine).join('\n');
    const counts = { processing: 0, succeeded: ids.length, errored: 0, canceled: 0, expired: 0 };
    return JSON.stringify({ id, processing_status: 'ended', request_counts: counts });
  }

  const server = createServer(async (request, response) => {
    response.setHeader('content-type', 'application/json').end(await reply(request));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    answered: () => [...batches.values()].reduce((sum, ids) => sum + ids.length, 0),
    close: () => server.close(),
  };
}
