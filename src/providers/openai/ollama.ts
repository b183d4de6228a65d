import type OpenAI from 'openai';
import { HOUR } from '../../basics/time.js';
import { type DirectProvider, ProviderError, type Request, type Result } from '../../engine/provider.js';
import { errorBodyOf, faultOf, providerError, statusOf } from '../failures.js';
import { openaiResultLine, readOpenaiLine } from './results.js';

/** These say that the address, the key or the model is wrong, which is no fault of one request. */
const SET_UP_STATUSES = [401, 403, 404];

export function ollamaProvider(client: OpenAI): DirectProvider {
  async function exchange({ id, endpoint, body }: Request): Promise<string> {
    const options = { body, headers: { 'content-type': 'application/json' }, maxRetries: 0, timeout: HOUR };
    try {
      return openaiResultLine(id, 200, await client.post(endpoint.replace(/^\/v1/, ''), options));
    } catch (cause) {
      const status = statusOf(cause);
      const { reason, message } = providerError(cause, client);
      if (status && !SET_UP_STATUSES.includes(status)) {
        return openaiResultLine(id, status, { error: { ...errorBodyOf(cause), message } });
      }
      const remedy = 'Check that Ollama runs at OLLAMA_HOST or the `base-url`, and that it has pulled the model.';
      throw new ProviderError(reason, `${message} ${remedy}`, { cause });
    }
  }

  return {
    kind: 'direct',
    // Ollama queues what it cannot run at once, and a long queue would only run into the timeout.
    concurrency: 2,
    async call(request): Promise<Result> {
      const line = await exchange(request);
      return readOpenaiLine(line) ?? { id: request.id, reply: faultOf({}, 'transient'), line };
    },
  };
}
