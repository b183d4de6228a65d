// The yardstick: a plain script on the SDK that writes, uploads, polls and parses, in as few batches as it may.
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { bodyOf, finish, indexes, vendor } from './work.mjs';

const answers = [];

async function withOpenai() {
  const client = new (await import('openai')).default();
  const url = '/v1/chat/completions';
  const ids = [];
  for (let start = 0; start < indexes.length; start += 50_000) {
    const lineOf = (index) => JSON.stringify({ custom_id: `${index}`, method: 'POST', url, body: bodyOf(index) });
    const lines = indexes.slice(start, start + 50_000).map(lineOf);
    await writeFile('batch.jsonl', `${lines.join('\n')}\n`);
    const file = await client.files.create({ file: createReadStream('batch.jsonl'), purpose: 'batch' });
    ids.push((await client.batches.create({ input_file_id: file.id, endpoint: url, completion_window: '24h' })).id);
  }
  for (const id of ids) {
    let batch;
    do batch = await pause(100).then(() => client.batches.retrieve(id));
    while (batch.status !== 'completed');
    const results = await (await client.files.content(batch.output_file_id)).text();
    for (const line of results.trimEnd().split('\n')) {
      const { custom_id, response } = JSON.parse(line);
      answers[custom_id] = response.body;
    }
  }
}

async function withAnthropic() {
  const { batches } = new (await import('@anthropic-ai/sdk')).default().messages;
  const { id } = await batches.create({
    requests: indexes.map((index) => ({ custom_id: `${index}`, params: bodyOf(index) })),
  });
  do await pause(100);
  while ((await batches.retrieve(id)).processing_status !== 'ended');
  for await (const { custom_id, result } of await batches.results(id)) answers[custom_id] = result.message;
}

await (vendor === 'openai' ? withOpenai() : withAnthropic());
finish(answers);
