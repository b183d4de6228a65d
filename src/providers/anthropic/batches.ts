import type Anthropic from '@anthropic-ai/sdk';
import type { BatchProvider, BatchState, ListedBatch, NewBatch, Result } from '../../engine/provider.js';
import { anthropicLine, type LineReader, packLines, readResults, UPLOAD_TIMEOUT } from '../batch-file.js';
import { createdId, guarded, listed, providerError, retrieved, unlessGone } from '../failures.js';
import { readAnthropicLine } from './results.js';

const BATCHES = '/v1/messages/batches';

export function anthropicProvider(client: Anthropic, readLine: LineReader = readAnthropicLine): BatchProvider {
  const { batches } = client.messages;

  // The bodies are JSON text already, so they are spliced in, not parsed for the SDK to write again.
  async function create({ requests }: NewBatch): Promise<string> {
    const body = new Blob(['{"requests":[', ...packLines(requests, anthropicLine, ','), ']}']);
    const headers = { 'content-type': 'application/json' };
    return createdId(await client.post(BATCHES, { body, headers, maxRetries: 0, timeout: UPLOAD_TIMEOUT }));
  }

  async function list(since: number): Promise<ListedBatch[]> {
    const found: ListedBatch[] = [];
    for await (const batch of await listed(batches.list({ limit: 100 }))) {
      const createdAt = Date.parse(batch.created_at);
      if (createdAt < since) break;
      found.push({ id: batch.id, createdAt, size: sizeOf(batch) });
    }
    return found;
  }

  // The SDK's own reader would send the key to whichever host `results_url` names, and stop at the first bad line.
  async function* results(id: string): AsyncGenerator<Result[]> {
    try {
      const response = await client.get(`${BATCHES}/${encodeURIComponent(id)}/results`).asResponse();
      yield* readResults(response.body, readLine);
    } catch (error) {
      throw providerError(error, client);
    }
  }

  async function check(id: string): Promise<BatchState> {
    const batch = await retrieved(batches.retrieve(id), 'anthropic');
    if (!batch || batch.archived_at) return { status: 'gone' };
    if (batch.processing_status !== 'ended') return { status: 'running' };
    return { status: 'ended', expected: sizeOf(batch), results: () => results(id) };
  }

  async function cancel(id: string): Promise<void> {
    try {
      await batches.cancel(id);
    } catch (error) {
      // It may have ended in the meantime.
      if ((await batches.retrieve(id)).processing_status === 'in_progress') throw error;
    }
  }

  return {
    kind: 'batch',
    limits: { requests: 100_000, bytes: 256_000_000 },
    keepsTags: false,
    create: (batch) => guarded(client, () => create(batch)),
    list: (since) => guarded(client, () => list(since)),
    check: (id) => guarded(client, () => check(id)),
    cancel: (id) => unlessGone(client, () => cancel(id)),
    // The input is part of the batch, and cannot be deleted apart from it.
    async remove(id, what): Promise<void> {
      if (what === 'everything') await unlessGone(client, () => batches.delete(id));
    },
  };
}

function sizeOf({ request_counts: counts }: Anthropic.Messages.MessageBatch): number {
  return counts.processing + counts.succeeded + counts.errored + counts.canceled + counts.expired;
}
