import * as z from 'zod';
import { parseJson } from '../../basics/json.js';
import { clip } from '../../basics/plain-text.js';
import { documentRecords } from '../../tables/json-shapes.js';
import { compact, type JsonRecord } from '../../tables/json-text.js';
import { badInput } from '../../tables/table.js';

const ENDPOINT = /^(?:\/v1)?(\/(?:chat\/completions|responses|embeddings|completions))$/;

const tokens = z.int().positive().nullish();
const bodySchema = z.object({
  model: z.string().min(1),
  stream: z.literal(false, 'a batch cannot stream').nullish(),
  max_tokens: z.int().nonnegative().nullish(),
  max_completion_tokens: tokens,
  max_output_tokens: tokens,
  n: tokens,
  best_of: tokens,
  prompt: z.unknown().optional(),
  input: z.unknown().optional(),
});

/** A line of a ready batch file. */
export interface ReadyRequest {
  customId: string;
  format: 'anthropic' | 'openai';
  model: string;
  endpoint: string;
  /** As it was written, but for the white space between its values. */
  body: string;
  /** For each of `answers`. Absent when the body sets no limit. */
  maxTokens?: number;
  answers: number;
  /** Texts to embed. */
  inputs?: number;
}

/** Reads lines in either provider's format. `seen` holds the ids so far, which may be those of other files. */
export function parseRequests(text: string, path: string, seen: Set<string>): ReadyRequest[] {
  return Array.from(documentRecords(text, path, ['custom_id']), (record) => {
    const request = parseRequest(record, path);
    if (seen.has(request.customId)) {
      throw badInput(path, record.line(), `the custom_id ${JSON.stringify(clip(request.customId, 80))} is used twice.`);
    }
    seen.add(request.customId);
    return request;
  });
}

function parseRequest({ members, line }: JsonRecord, path: string): ReadyRequest {
  const refuse = (problem: string): Error => badInput(path, line(), problem);
  const member = (name: string): unknown => parseJson(members.get(name) ?? 'null');
  const customId = member('custom_id');
  if (typeof customId !== 'string' || !customId) throw refuse('each request needs a "custom_id" that is a string.');
  const bodyKey = members.has('params') ? 'params' : 'body';
  if (!members.has(bodyKey)) throw refuse('a request has "params" (Anthropic), or "url" and "body" (OpenAI).');
  const { data, error } = bodySchema.safeParse(member(bodyKey));
  if (error) throw refuse(`${[bodyKey, ...(error.issues[0]?.path ?? [])].join('.')}: ${error.issues[0]?.message}.`);

  const maxTokens = data.max_completion_tokens ?? data.max_output_tokens ?? data.max_tokens ?? undefined;
  const request = { customId, model: data.model, body: compact(members.get(bodyKey) ?? ''), maxTokens };
  if (bodyKey === 'params') {
    if (maxTokens === undefined) throw refuse('"params" needs "max_tokens".');
    return { ...request, format: 'anthropic', endpoint: '/v1/messages', answers: 1 };
  }
  const route = ENDPOINT.exec(String(member('url') ?? '/v1/chat/completions'))?.[1];
  if (!route) throw refuse('"url" should be /v1/chat/completions, /v1/responses, /v1/embeddings or /v1/completions.');
  if ((member('method') ?? 'POST') !== 'POST') throw refuse('"method" should be POST.');
  const openai = { ...request, format: 'openai' as const, endpoint: `/v1${route}` };
  if (route === '/embeddings') return { ...openai, answers: 0, inputs: textsIn(data.input) };
  return { ...openai, answers: Math.max(data.n ?? 1, data.best_of ?? 1) * textsIn(data.prompt) };
}

/** A list of numbers is one text, as tokens. */
function textsIn(value: unknown): number {
  return Array.isArray(value) && typeof value[0] !== 'number' ? value.length : 1;
}
