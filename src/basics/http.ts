// Calls to GitHub. Starting `fetch` takes longer than all the rest of a collect with nothing to do.
import { type Agent, type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { getProxyUrl, HttpClient } from '@actions/http-client';

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

export interface HttpRequest {
  method?: string;
  /** Names in lower case. */
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
  /** Reading stops once the reply has more bytes than this. */
  limit?: number;
}

export interface HttpReply {
  status: number;
  headers: Map<string, string>;
  body: Buffer;
}

/** Follows redirects as `fetch` does, so `authorization` never reaches another origin. Uses the runner's proxy. */
export async function exchange(address: string, first: HttpRequest): Promise<HttpReply> {
  let url = new URL(address);
  let request = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const reply = await send(url, request);
    const location = reply.headers.get('location');
    if (!location || !REDIRECTS.includes(reply.status)) return reply;
    const next = new URL(location, url);
    const { authorization: _, ...anonymous } = request.headers;
    if (next.origin !== url.origin) request = { ...request, headers: anonymous };
    if (reply.status === 303 || (reply.status < 303 && request.method === 'POST')) {
      request = { ...request, method: 'GET', body: undefined };
    }
    url = next;
  }
  throw new Error('too many redirects');
}

async function send(url: URL, { method, headers, body, signal, limit = Infinity }: HttpRequest): Promise<HttpReply> {
  const agent = getProxyUrl(url.href) ? tunnelTo(url, signal) : undefined;
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  const message = await new Promise<IncomingMessage>((resolve, reject) => {
    const request = url.protocol === 'https:' ? secureRequest : plainRequest;
    request(url, { method, headers: { ...headers, ...length }, signal, agent }, resolve)
      .on('error', reject)
      .end(body);
  });
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  const received = Object.entries(message.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return { status: message.statusCode ?? 0, headers: new Map(received), body: Buffer.concat(chunks) };
}

/** Node cannot abort a request that has no socket yet, so the call that opens the tunnel needs the signal too. */
function tunnelTo(url: URL, signal: AbortSignal): Agent {
  const agent: Agent & { proxyOptions?: object } = new HttpClient().getAgent(url.href);
  agent.proxyOptions = { ...agent.proxyOptions, signal };
  return agent;
}
