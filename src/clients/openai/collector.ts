import { type OpenAI, OpenAIError } from 'openai';
import { validateInputTools } from 'openai/lib/parser';
import { OffpeakError } from '../../basics/errors.js';
import { clip } from '../../basics/plain-text.js';
import { openaiLine } from '../../providers/batch-file.js';
import { FLAVOURS } from '../../providers/openai/batches.js';
import { fieldsOf } from '../../providers/wire.js';
import { guardedBy } from '../dialect.js';
import { COUNT, checkOption, FOLDER } from '../options.js';
import { batchBody, inputsOf, modelIdOf } from '../question.js';
import { BatchFiles } from './batch-files.js';

export interface BatchCollectorOptions {
  /** Gets `batch-0001.jsonl`, `batch-0002.jsonl` and so on. It is created if need be. */
  folder: string;
  /** The most requests in one file. Default 50,000, which is OpenAI's limit. */
  maxRequests?: number;
  /** The most bytes in one file. Default 200,000,000, which is OpenAI's limit. */
  maxBytes?: number;
  /** Deletes the batch files that the folder already holds. Without it they are an error. */
  overwrite?: boolean;
}

/** A call's usual parameters, and the id under which its result will come back. */
export type WithCustomId<Params> = Params & { custom_id: string };

type ChatParams = WithCustomId<OpenAI.ChatCompletionCreateParamsNonStreaming>;
type ResponseParams = WithCustomId<OpenAI.Responses.ResponseCreateParamsNonStreaming>;

/**
 * Writes calls into files for OpenAI's Batch API, and sends nothing. Each file has one model and one endpoint. A call
 * is on disk when it returns, and throws if it is refused. `BatchResults` reads the answers.
 */
export class BatchCollector {
  readonly chat = {
    completions: {
      create: (params: ChatParams): void => this.#add('/v1/chat/completions', params),
      /** Pass the same `response_format` or `tools` to `BatchResults` to have the answer parsed. */
      parse: (params: ChatParams): void => {
        validateInputTools(params.tools);
        this.#add('/v1/chat/completions', params);
      },
    },
  };

  readonly responses = {
    create: (params: ResponseParams): void => this.#add('/v1/responses', params),
    /** Pass the same `text` or `tools` to `BatchResults` to have the answer parsed. */
    parse: (params: ResponseParams): void => this.#add('/v1/responses', params),
  };

  readonly embeddings = {
    create: (params: WithCustomId<OpenAI.EmbeddingCreateParams>): void => this.#add('/v1/embeddings', params),
  };

  readonly #files: BatchFiles;
  readonly #ids = new Set<string>();
  #isClosed = false;

  constructor(options: BatchCollectorOptions) {
    this.#files = guardedBy(OpenAIError, () => filesFor(options));
  }

  /** Ends the collection, and returns the paths of its files. */
  close(): string[] {
    this.#isClosed = true;
    this.#files.close();
    return [...this.#files.paths];
  }

  #add(endpoint: string, params: object): void {
    guardedBy(OpenAIError, () => {
      const { custom_id: id, ...body } = fieldsOf(params);
      if (this.#isClosed) throw refusal('This collector has been closed. Make a new one.');
      if (typeof id !== 'string' || !id) throw refusal('Each call needs a custom_id that is a string.');
      if (this.#ids.has(id)) throw refusal(`The custom_id ${JSON.stringify(clip(id, 80))} is used twice.`);
      if (body.stream) throw refusal('A batch cannot stream. Leave out `stream`.');
      const kind = `${endpoint} ${modelIdOf(body)}`;
      const line = openaiLine({ id, endpoint, body: batchBody(body), maxTokens: 0 });
      this.#files.write(kind, line, inputsOf(endpoint, body));
      this.#ids.add(id);
    });
  }
}

function refusal(message: string): OffpeakError {
  return new OffpeakError('bad-input', message);
}

function filesFor(options: BatchCollectorOptions): BatchFiles {
  const { limits } = FLAVOURS.openai;
  const { folder, maxRequests = limits.requests, maxBytes = limits.bytes, overwrite, ...rest } = { ...options };
  checkOption('folder', folder, FOLDER);
  checkOption('maxRequests', maxRequests, COUNT);
  checkOption('maxBytes', maxBytes, COUNT);
  const [stray] = Object.keys(rest);
  if (stray) {
    throw new OffpeakError(
      'bad-option',
      `There is no option ${stray}, only folder, maxRequests, maxBytes and overwrite.`,
    );
  }
  return new BatchFiles(folder, { ...limits, requests: maxRequests, bytes: maxBytes }, overwrite === true);
}
