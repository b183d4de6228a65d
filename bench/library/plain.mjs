// The yardstick: a plain script on the SDK that writes, uploads, polls and parses, in as few batches as it may.
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { bodyOf, calls, finish, indexes, vendor } from './work.mjs';

const client = new (await import(vendor === 'openai' ? 'openai' : '@anthropic-ai/sdk')).default();
const batchSize = vendor === 'openai' ? 50_000 : 100_000;
const answers = [];

const openai = {
  async send(part) {
    const url = '/v1/chat/completions';
    const lines = part.map((index) =>
      JSON.stringify({ custom_id: `${index}`, method: 'POST', url, body: bodyOf(index) }),
    );
    await writeFile('batch.jsonl', `${lines.join('\n')}\n`);
    const file = await client.files.create({ file: createReadStream('batch.jsonl'), purpose: 'batch' });
    return client.batches.create({ input_file_id: file.id, endpoint: url, completion_window: '24h' });
  },
  async read(id) {
    const batch = await client.batches.retrieve(id);
    if (batch.status !== 'completed') return false;
    const results = await (await client.files.content(batch.output_file_id)).text();
    for (const line of results.trimEnd().split('\n')) {
      const { custom_id, response } = JSON.parse(line);
      answers[custom_id] = response.body;
    }
    return true;
  },
};

const anthropic = {
  send: (part) =>
    client.messages.batches.create({
      requests: part.map((index) => ({ custom_id: `${index}`, params: bodyOf(index) })),
    }),
  async read(id) {
    const { batches } = client.messages;
    if ((await batches.retrieve(id)).processing_status !== 'ended') return false;
    for await (const { custom_id, result } of await batches.results(id)) answers[custom_id] = result.message;
    return true;
  },
};

const { send, read } = { openai, anthropic }[vendor];
const batches = [];
for (let start = 0; start < calls; start += batchSize)
  batches.push(await send(indexes.slice(start, start + batchSize)));
for (const { id } of batches) while (!(await read(id))) await pause(100);
finish(answers);
