import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** For calls with a text body. Node's own `fetch` gives up on a reply after five minutes, which a local model often needs. */
export async function patientFetch(url: string | URL | Request, init: RequestInit = {}): Promise<Response> {
  const address = String(url);
  const { request } = await (/^https:/i.test(address) ? import('node:https') : import('node:http'));
  const headers = Object.fromEntries(new Headers(init.headers));
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    request(address, { method: init.method, headers, signal: init.signal ?? undefined, agent: false }, resolve)
      .on('error', reject)
      .end(init.body);
  });
  const body = await buffer(reply);
  return new Response(body.length > 0 ? body : null, {
    status: reply.statusCode,
    headers: { 'content-type': reply.headers['content-type'] ?? 'application/json' },
  });
}
