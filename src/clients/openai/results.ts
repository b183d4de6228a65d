import { open } from 'node:fs/promises';
import { APIError, type OpenAI, OpenAIError } from 'openai';
import { type ExtractParsedContentFromParams as ParsedChat, parseChatCompletion } from 'openai/lib/parser';
import {
  addOutputText,
  type ExtractParsedContentFromParams as ParsedText,
  parseResponse,
} from 'openai/lib/ResponsesParser';
import type { ParsedChatCompletion } from 'openai/resources/chat/completions';
import type { ParsedResponse } from 'openai/resources/responses/responses';
import { isObject, parseJson } from '../../basics/json.js';
import { clip } from '../../basics/plain-text.js';
import { type Fields, fieldsOf } from '../../providers/wire.js';
import type { HttpReply } from '../dialect.js';
import { httpReplyOf } from './lines.js';

type ChatParams = OpenAI.ChatCompletionCreateParamsNonStreaming;
type ResponseParams = OpenAI.Responses.ResponseCreateParamsNonStreaming;

/** The results of a batch by `custom_id`: from OpenAI's output and error files, or the output of a `requests` job. */
export class BatchResults {
  /** Lines that are no result. They cost no other line its answer. */
  readonly unreadable: { path: string; line: number }[] = [];
  readonly #lines = new Map<string, string>();

  private constructor() {}

  /** Where an id comes twice, as after a retry, an answer takes the place of an error and otherwise the first stays. */
  static async read(paths: string | readonly string[]): Promise<BatchResults> {
    const results = new BatchResults();
    for (const path of [paths].flat()) {
      let line = 0;
      for await (const text of (await open(path)).readLines()) {
        line += 1;
        if (text.trim() && !results.#add(text.trim())) results.unreadable.push({ path, line });
      }
    }
    return results;
  }

  /** Every id that has a result, be it an answer or an error. */
  get ids(): string[] {
    return [...this.#lines.keys()];
  }

  has(id: string): boolean {
    return this.#lines.has(id);
  }

  /** What an ordinary call would have thrown, or nothing for an answer. An id with no result has an error too. */
  error(id: string): OpenAIError | undefined {
    return errorOf(id, this.#reply(id));
  }

  /** Throws the request's error. With the call's `response_format` or `tools`, it is parsed as `parse` would. */
  chatCompletion(id: string): OpenAI.ChatCompletion;
  chatCompletion<Params extends Partial<ChatParams>>(
    id: string,
    params: Params,
  ): ParsedChatCompletion<ParsedChat<Params & Pick<ChatParams, 'model' | 'messages'>>>;
  chatCompletion(id: string, params?: Partial<ChatParams>): OpenAI.ChatCompletion {
    const completion = this.#answer<OpenAI.ChatCompletion>(id, 'choices', 'a chat completion');
    return params ? parseChatCompletion(completion, { model: completion.model, messages: [], ...params }) : completion;
  }

  /** Throws the request's error. With the call's `text` or `tools`, it is parsed as `parse` would. */
  response(id: string): OpenAI.Responses.Response;
  response<Params extends ResponseParams>(id: string, params: Params): ParsedResponse<ParsedText<Params>>;
  response(id: string, params?: ResponseParams): OpenAI.Responses.Response {
    const response = this.#answer<OpenAI.Responses.Response>(id, 'output', 'a response');
    addOutputText(response);
    return params ? parseResponse(response, params) : response;
  }

  /** Throws the request's error. Vectors are numbers, in whichever encoding they were asked for. */
  embeddings(id: string): OpenAI.CreateEmbeddingResponse {
    const answer = this.#answer<OpenAI.CreateEmbeddingResponse>(id, 'data', 'a list of embeddings');
    return { ...answer, data: answer.data.map((entry) => ({ ...entry, embedding: vectorOf(entry.embedding) })) };
  }

  #add(text: string): boolean {
    const fields = fieldsOf(parseJson(text));
    const id = fields.custom_id;
    if (typeof id !== 'string' || !(isObject(fields.response) || isObject(fields.error))) return false;
    if (this.#reply(id)?.status !== 200) this.#lines.set(id, text);
    return true;
  }

  #reply(id: string): HttpReply | undefined {
    const line = this.#lines.get(id);
    return line === undefined ? undefined : httpReplyOf(fieldsOf(parseJson(line)));
  }

  #answer<Answer>(id: string, list: string, kind: string): Answer {
    const reply = this.#reply(id);
    const error = errorOf(id, reply);
    if (error) throw error;
    const body: Fields = reply?.body ?? {};
    if (!Array.isArray(body[list])) throw new OpenAIError(`The result of ${quoted(id)} is not ${kind}.`);
    return body as Answer;
  }
}

function errorOf(id: string, reply: HttpReply | undefined): OpenAIError | undefined {
  if (!reply) return new OpenAIError(`There is no result for ${quoted(id)}. Read the batch's error file too.`);
  const { status = 500, body, requestId } = reply;
  if (status === 200) return undefined;
  return APIError.generate(status, body, undefined, new Headers(requestId ? { 'x-request-id': requestId } : {}));
}

function quoted(id: string): string {
  return `the custom_id ${JSON.stringify(clip(String(id), 80))}`;
}

function vectorOf(embedding: number[] | string): number[] {
  if (typeof embedding !== 'string') return embedding;
  const bytes = Buffer.from(embedding, 'base64');
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readFloatLE(index * 4));
}
