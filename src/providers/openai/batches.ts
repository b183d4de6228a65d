import type OpenAI from 'openai';
import { DAY, SECOND } from '../../basics/time.js';
import {
  type BatchProvider,
  type BatchState,
  type Fault,
  type ListedBatch,
  type NewBatch,
  ProviderError,
  type Request,
  type Result,
} from '../../engine/provider.js';
import { type LineReader, openaiLine, packLines, readResults, UPLOAD_TIMEOUT } from '../batch-file.js';
import { createdId, faultOf, guarded, listed, providerError, retrieved, statusOf, unlessGone } from '../failures.js';
import { amountOf, objectsIn, textOf } from '../wire.js';
import { readOpenaiLine } from './results.js';

interface Rules {
  limits: BatchProvider['limits'];
  /** Lifetimes, so that files which are never deleted do not pile up. Other services may refuse these fields. */
  inputDays?: number;
  outputDays?: number;
}

export const FLAVOURS = {
  openai: { limits: { requests: 50_000, bytes: 200_000_000, inputs: 50_000 }, inputDays: 7 },
  azure: { limits: { requests: 100_000, bytes: 200_000_000 }, inputDays: 14, outputDays: 30 },
  compatible: { limits: { requests: 50_000, bytes: 100_000_000, inputs: 50_000 } },
} satisfies Record<string, Rules>;

const ENDED = ['completed', 'failed', 'expired', 'cancelled'];
const TAG = 'offpeak';

export interface OpenaiOptions {
  /** `openai` by default. */
  flavour?: keyof typeof FLAVOURS;
  /** `24h` by default. */
  completionWindow?: (model: string) => string | undefined;
  readLine?: LineReader;
}

/** What is known of a batch that this adapter created, which saves two of the seven exchanges of its life. */
interface Own {
  inputFile: string;
  wasSeenEnded?: boolean;
}

export function openaiProvider(
  client: OpenAI,
  { flavour = 'openai', completionWindow, readLine = readOpenaiLine }: OpenaiOptions = {},
): BatchProvider {
  const rules: Rules = FLAVOURS[flavour];
  const own = new Map<string, Own>();
  return {
    kind: 'batch',
    limits: rules.limits,
    // Another service may take metadata and not give it back.
    keepsTags: flavour !== 'compatible',
    async create(batch): Promise<string> {
      const inputFile = await upload(client, rules, batch.requests);
      const id = await create(client, rules, batch, inputFile, completionWindow?.(batch.model) ?? '24h');
      own.set(id, { inputFile });
      return id;
    },
    list: (since) => guarded(client, () => list(client, since, flavour !== 'compatible')),
    check: (id) => guarded(client, () => check(client, id, readLine, own.get(id))),
    cancel: (id) => unlessGone(client, () => cancel(client, id)),
    async remove(id, what): Promise<void> {
      const inputFile = what === 'input' && own.get(id)?.inputFile;
      own.delete(id);
      if (inputFile) await unlessGone(client, () => client.files.delete(inputFile));
      else await unlessGone(client, () => remove(client, id, what === 'everything'));
    },
  };
}

async function create(
  client: OpenAI,
  rules: Rules,
  { tag, requests }: NewBatch,
  fileId: string,
  window: string,
): Promise<string> {
  const body = {
    input_file_id: fileId,
    endpoint: requests[0]?.endpoint,
    completion_window: window,
    metadata: { [TAG]: tag },
    output_expires_after: expiry(rules.outputDays),
  };
  try {
    // The SDK's types know only OpenAI's own windows and endpoints.
    return createdId(await client.batches.create(body as OpenAI.BatchCreateParams, { maxRetries: 0 }));
  } catch (cause) {
    const error = providerError(cause, client);
    // After an unclear reply a batch may be reading the file. Should this delete fail, the create's error matters more.
    if (error.reason !== 'unclear') await client.files.delete(fileId).catch(() => undefined);
    throw error;
  }
}

async function upload(client: OpenAI, rules: Rules, requests: Request[]): Promise<string> {
  const file = new File([...packLines(requests, openaiLine, '\n'), '\n'], 'offpeak.jsonl');
  const lifetime = expiry(rules.inputDays);
  const form = { file, purpose: 'batch' as const, ...(lifetime && { expires_after: lifetime }) };
  try {
    return createdId(await client.files.create(form, { timeout: UPLOAD_TIMEOUT }));
  } catch (cause) {
    const error = providerError(cause, client);
    // Whatever became of the file, no batch was made.
    throw error.reason === 'unclear' ? new ProviderError('busy', error.message, { cause }) : error;
  }
}

function expiry(days: number | undefined): OpenAI.FileCreateParams.ExpiresAfter | undefined {
  return days === undefined ? undefined : { anchor: 'created_at', seconds: (days * DAY) / SECOND };
}

async function list(client: OpenAI, since: number, isNewestFirst: boolean): Promise<ListedBatch[]> {
  const found: ListedBatch[] = [];
  const seen = new Set<string>();
  const batches = await listed(client.batches.list({ limit: 100 }));
  for await (const { id, created_at, request_counts, metadata } of batches) {
    // Times are whole seconds, so a batch made just after `since` may bear a time just before it.
    const isOld = (created_at + 1) * SECOND <= since;
    // A service that ignores the cursor would give the same page for ever.
    if (seen.has(id) || (isOld && isNewestFirst)) break;
    seen.add(id);
    if (!isOld)
      found.push({
        id,
        createdAt: created_at * SECOND,
        size: request_counts?.total || undefined,
        tag: metadata?.[TAG],
      });
  }
  return found;
}

async function check(client: OpenAI, id: string, readLine: LineReader, own: Own | undefined): Promise<BatchState> {
  const batch = await retrieved(client.batches.retrieve(id), 'openai');
  if (!batch) return { status: 'gone' };
  const completed = amountOf(batch.request_counts?.completed);
  const failed = amountOf(batch.request_counts?.failed);
  // Only the status says that it has ended: some services name the output file while it is still growing.
  if (!ENDED.includes(batch.status)) return { status: 'running', done: completed + failed };
  const [firstFile] = resultFiles(batch);
  // Files that have only just been made are there. If not, the download falls short and the next look asks.
  const isFresh = own && !own.wasSeenEnded && completed > 0;
  if (own) own.wasSeenEnded = true;
  if (firstFile && !isFresh && (await isDeleted(client, firstFile))) return { status: 'gone' };
  const errors = batch.error_file_id ? failed : 0;
  return {
    status: 'ended',
    expected: completed + errors,
    fault: batch.status === 'failed' ? batchFault(batch) : undefined,
    results: () => results(client, batch, { answers: completed, errors }, readLine),
  };
}

/** A file that is not there may be null, missing or an empty string. */
function resultFiles(batch: OpenAI.Batch): string[] {
  return [batch.output_file_id, batch.error_file_id].flatMap((id) => id || []);
}

/** A batch outlives its files. The content has the last word, since a service may lack the route that describes one. */
async function isDeleted(client: OpenAI, fileId: string): Promise<boolean> {
  const status = await client.files.retrieve(fileId, { maxRetries: 0 }).then(() => 200, statusOf);
  if (status !== 404) return false;
  const response = await retrieved(client.files.content(fileId), 'openai');
  await response?.body?.cancel();
  return !response;
}

function batchFault({ errors }: OpenAI.Batch): Fault {
  const faults = objectsIn(errors?.data).map((error) =>
    faultOf(error, /server|internal|timeout/.test(textOf(error.code)) ? 'transient' : 'invalid'),
  );
  return faults.find(({ cause }) => cause !== 'invalid') ?? faults[0] ?? faultOf({}, 'transient');
}

async function* results(
  client: OpenAI,
  batch: OpenAI.Batch,
  counted: { answers: number; errors: number },
  readLine: LineReader,
): AsyncGenerator<Result[]> {
  try {
    let answers = 0;
    for await (const some of await resultsIn(client, batch.output_file_id, readLine)) {
      answers += some.length;
      yield some;
    }
    // The error file may have lines that no count covers, which must not make up for answers that did not arrive.
    let room = answers < counted.answers ? counted.errors : Number.POSITIVE_INFINITY;
    for await (const some of await resultsIn(client, batch.error_file_id, readLine)) {
      yield some.filter(({ usage }) => usage || room-- > 0);
    }
  } catch (error) {
    throw providerError(error, client);
  }
}

async function resultsIn(
  client: OpenAI,
  fileId: string | undefined,
  readLine: LineReader,
): Promise<AsyncIterable<Result[]>> {
  const response = fileId ? await retrieved(client.files.content(fileId), 'openai') : undefined;
  return readResults(response?.body ?? null, readLine);
}

async function cancel(client: OpenAI, id: string): Promise<void> {
  try {
    await client.batches.cancel(id, { maxRetries: 0 });
  } catch (error) {
    // It may have ended in the meantime.
    if (![...ENDED, 'cancelling', 'finalizing'].includes((await client.batches.retrieve(id)).status)) throw error;
  }
}

async function remove(client: OpenAI, id: string, withResults: boolean): Promise<void> {
  const batch = await client.batches.retrieve(id);
  for (const file of [batch.input_file_id, ...(withResults ? resultFiles(batch) : [])]) {
    if (file) await unlessGone(client, () => client.files.delete(file));
  }
}
