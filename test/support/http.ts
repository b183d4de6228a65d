// A loopback server for the stand-ins, with a log of calls and one-shot faults.
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Call {
  method: string;
  url: URL;
  /** Such as `POST /v1/batches`, decoded. */
  line: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  json(): ReturnType<typeof JSON.parse>;
}

export interface Response {
  status?: number;
  /** Text and bytes go as they are; anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** Answers a call, or returns nothing when the route is not its own. */
export type Service = (call: Call) => Response | undefined | Promise<Response | undefined>;

/** Sees the call and may `act` on it. What it returns is sent; `'drop'` breaks the connection. */
export type Fault = (act: () => Promise<Response>, call: Call) => Response | 'drop' | Promise<Response | 'drop'>;

/** A service from patterns such as `'GET /v1/files/([^/]+)'`, whose groups follow the call as arguments. */
export function routes(table: Record<string, (call: Call, ...groups: string[]) => ReturnType<Service>>): Service {
  const compiled = Object.entries(table).map(([pattern, handle]) => ({
    pattern: new RegExp(`^${pattern}$`, 's'),
    handle,
  }));
  return (call) => {
    for (const { pattern, handle } of compiled) {
      const match = pattern.exec(call.line);
      if (match) return handle(call, ...match.slice(1));
    }
  };
}

export async function startServer(services: Service[]) {
  const calls: Call[] = [];
  const faults: { matches: (call: Call) => boolean; fault: Fault }[] = [];

  async function dispatch(call: Call): Promise<Response> {
    for (const service of services) {
      const response = await service(call);
      if (response) return response;
    }
    return { status: 404, body: { message: `No stand-in for ${call.line}` } };
  }

  const server = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const url = new URL(incoming.url ?? '/', origin);
    const method = incoming.method ?? 'GET';
    const line = `${method} ${decodeURIComponent(url.pathname)}`;
    const call = { method, url, line, headers: incoming.headers, body, json: () => JSON.parse(String(body) || '{}') };
    calls.push(call);
    const index = faults.findIndex(({ matches }) => matches(call));
    const act = () => dispatch(call).catch((error): Response => ({ status: 500, body: { message: String(error) } }));
    const response = await (index < 0 ? act() : faults.splice(index, 1)[0].fault(act, call));
    if (response === 'drop') return void incoming.socket.destroy();
    const isRaw = response.body === undefined || typeof response.body === 'string' || Buffer.isBuffer(response.body);
    outgoing.writeHead(response.status ?? 200, {
      ...(!isRaw && { 'content-type': 'application/json' }),
      ...response.headers,
    });
    outgoing.end(isRaw ? response.body : JSON.stringify(response.body));
  });
  server.keepAliveTimeout = 120_000;
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    origin,
    calls,
    /** Lets `fault` handle the next call that matches. */
    once(when: RegExp | ((call: Call) => boolean), fault: Fault) {
      faults.push({ matches: when instanceof RegExp ? (call) => when.test(call.line) : when, fault });
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
