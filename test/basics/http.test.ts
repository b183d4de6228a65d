import { expect, onTestFinished, test } from 'vitest';
import { exchange } from '../../src/basics/http.js';
import { type Service, startServer } from '../support/http.js';

async function serve(service: Service) {
  const server = await startServer([service]);
  onTestFinished(server.close);
  return server;
}
const request = () => ({ headers: { authorization: 'token' }, signal: AbortSignal.timeout(30_000) });

test('the token follows a redirect within its origin, and no further', async () => {
  const blobs = await serve(() => ({ body: 'state' }));
  const api = await serve(({ url }) => ({
    status: 302,
    headers: { location: url.pathname === '/old' ? '/new' : blobs.origin },
  }));
  expect(String((await exchange(`${api.origin}/old`, request())).body)).toBe('state');
  expect([...api.calls, ...blobs.calls].map(({ headers }) => headers.authorization)).toEqual([
    'token',
    'token',
    undefined,
  ]);
});

test.each([
  [307, 'POST /new é'],
  [301, 'GET /new '],
])('a POST that is redirected with %i becomes %j', async (status, expected) => {
  const api = await serve(({ url, line, body }) =>
    url.pathname === '/old' ? { status, headers: { location: '/new' } } : { body: `${line} ${body}` },
  );
  expect(String((await exchange(`${api.origin}/old`, { ...request(), method: 'POST', body: 'é' })).body)).toBe(
    expected,
  );
});

test('endless redirects, a reply that never ends and one past the limit are cut off', async () => {
  const looping = await serve(() => ({ status: 302, headers: { location: '/' } }));
  await expect(exchange(looping.origin, request())).rejects.toThrow('too many redirects');
  const short = await serve(() => ({ body: 'part', headers: { 'content-length': '100' } }));
  await expect(exchange(short.origin, { headers: {}, signal: AbortSignal.timeout(200) })).rejects.toThrow('abort');
  const large = await serve(() => ({ body: Buffer.alloc(5_000_000) }));
  expect((await exchange(large.origin, { ...request(), limit: 10 })).body.length).toBeLessThan(1_000_000);
});
