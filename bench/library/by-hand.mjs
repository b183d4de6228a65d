// Batches by hand on the SDK: writes, uploads, polls and parses. It checks nothing, retries nothing and saves nothing.
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { calls, indexes, vendor } from './work.mjs';

export const sdk = await import(vendor === 'openai' ? 'openai' : '@anthropic-ai/sdk');
const client = new sdk.default();

const openai = {
  async send(part, bodyOf) {
    const url = '/v1/chat/completions';
    const lines = part.map((index) =>
      JSON.stringify({ custom_id: `${index}`, method: 'POST', url, body: bodyOf(index) }),
    );
    await writeFile('batch.jsonl', `${lines.join('\n')}\n`);
    const file = await client.files.create({ file: createReadStream('batch.jsonl'), purpose: 'batch' });
    return client.batches.create({ input_file_id: file.id, endpoint: url, completion_window: '24h' });
  },
  async read(id, take) {
    const batch = await client.batches.retrieve(id);
    if (batch.status !== 'completed') return false;
    const results = await (await client.files.content(batch.output_file_id)).text();
    for (const line of results.trimEnd().split('\n')) {
      const { custom_id, response } = JSON.parse(line);
      take(custom_id, response.body);
    }
    return true;
  },
};

const anthropic = {
  send: (part, bodyOf) =>
    client.messages.batches.create({
      requests: part.map((index) => ({ custom_id: `${index}`, params: bodyOf(index) })),
    }),
  async read(id, take) {
    const { batches } = client.messages;
    if ((await batches.retrieve(id)).processing_status !== 'ended') return false;
    for await (const { custom_id, result } of await batches.results(id)) take(custom_id, result.message);
    return true;
  },
};

export async function runBatches(batchSize, bodyOf, take) {
  const { send, read } = { openai, anthropic }[vendor];
  const batches = [];
  for (let start = 0; start < calls; start += batchSize)
    batches.push(await send(indexes.slice(start, start + batchSize), bodyOf));
  for (const { id } of batches) while (!(await read(id, take))) await pause(100);
}
