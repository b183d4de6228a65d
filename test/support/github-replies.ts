// How GitHub words its refusals and pages its lists.
import type { Call, Response } from './http.js';

export const refuse = (status: number, message: string): Response => ({ status, body: { message } });
export const invalid = (message: string, code = 'custom'): Response => ({
  status: 422,
  body: { message: 'Validation Failed', errors: [{ code, message }] },
});

export function checkText({ title, body }: { title?: string; body?: string }) {
  if (title !== undefined && !title.trim()) return invalid('title cannot be blank');
  if (title && title.length > 256) return invalid('title is too long (maximum is 256 characters)');
  if (body && body.length > 65_536) return invalid('body is too long (maximum is 65536 characters)');
}

/** One page of a list, linked to the next as GitHub does it. */
export function pageOf(items: unknown[], { url }: Call): Response {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
  const start = (Number(url.searchParams.get('page') ?? 1) - 1) * size;
  const next = new URL(url);
  next.searchParams.set('page', String(start / size + 2));
  const headers = start + size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
  return { body: items.slice(start, start + size), headers };
}
