import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exchange } from '../../src/basics/http.js';
import { startServer } from '../support/http.js';

/** A proxy that tunnels `api.test` to one stand-in, never answers for `silent.test`, and refuses the rest. */
async function behindProxy() {
  const api = await startServer([({ line }) => ({ body: line })]);
  const port = Number(new URL(api.origin).port);
  const tunnels: { target?: string; login?: string; socket: Duplex }[] = [];
  const proxy = createServer((_, response) => response.writeHead(403).end());
  proxy.on('connect', ({ url: target, headers }, socket) => {
    tunnels.push({ target, login: headers['proxy-authorization'], socket });
    socket.on('error', () => {});
    if (target === 'silent.test:443') return void socket.resume();
    if (target !== 'api.test:80') return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(port, '127.0.0.1').on('error', () => {})).pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const address = `http://me:p%40ss@127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const variables = { http_proxy: address, https_proxy: '', HTTPS_PROXY: address, no_proxy: '', NO_PROXY: '' };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    for (const { socket } of tunnels) socket.destroy();
    proxy.close();
    api.close();
  });
  return { api, port, tunnels };
}
const get = (url: string, signal = AbortSignal.timeout(30_000)) =>
  exchange(url, { headers: { authorization: 'token' }, signal });

test("a call goes through the proxy, and the proxy's login no further", async () => {
  const { api, tunnels } = await behindProxy();
  const late = new AbortController();
  expect(String((await get('http://api.test/a', late.signal)).body)).toBe('GET /a');
  // Every call's time-out fires in the end.
  late.abort();
  expect(tunnels).toMatchObject([{ target: 'api.test:80', login: `Basic ${btoa('me:p@ss')}` }]);
  expect(api.calls[0].headers).toMatchObject({ authorization: 'token' });
  expect(api.calls[0].headers['proxy-authorization']).toBeUndefined();
});

test('HTTPS is tunnelled to its own port, and a refusal is an error', async () => {
  const { tunnels } = await behindProxy();
  await expect(get('https://other.test')).rejects.toThrow('statusCode=403');
  expect(tunnels).toMatchObject([{ target: 'other.test:443' }]);
});

test('loopback and the hosts in NO_PROXY are called directly', async () => {
  const { api, port, tunnels } = await behindProxy();
  await get(api.origin);
  // This reaches the stand-in with no look-up, yet does not count as loopback.
  await expect(get(`http://0.0.0.0:${port}`)).rejects.toThrow('statusCode=403');
  vi.stubEnv('NO_PROXY', 'other.test, 0.0.0.0');
  await get(`http://0.0.0.0:${port}`);
  expect([api.calls.length, tunnels.length]).toEqual([2, 1]);
});

test('a proxy that never answers is left when the time is up', async () => {
  const { tunnels } = await behindProxy();
  const limit = new AbortController();
  const call = get('https://silent.test', limit.signal);
  await expect.poll(() => tunnels.length).toBe(1);
  const left = once(tunnels[0].socket, 'end');
  limit.abort();
  await expect(call).rejects.toThrow('abort');
  await left;
});
