// Writes batch files, runs them as a `requests` job, and reads the answers back by id. Needs OPENAI_API_KEY.
// Run it with `node collector.mjs`. Outside the clone, first `npm install path/to/offpeak-*.tgz zod`.
import { run } from 'offpeak';
import { BatchCollector, BatchResults } from 'offpeak/openai';
import { zodResponseFormat } from 'openai/helpers/zod';
import * as z from 'zod';

const tickets = { 'T-1': 'I was charged twice.', 'T-2': 'The export button does nothing.' };
const params = {
  model: 'gpt-6-luna',
  max_completion_tokens: 1000,
  response_format: zodResponseFormat(z.object({ category: z.enum(['billing', 'bug', 'other']) }), 'sorted'),
};

const collector = new BatchCollector({ folder: 'out/requests', overwrite: true });
for (const [custom_id, ticket] of Object.entries(tickets)) {
  const messages = [{ role: 'user', content: `Classify this ticket: ${ticket}` }];
  collector.chat.completions.parse({ ...params, custom_id, messages });
}
collector.close();

await run({ config: { jobs: { tickets: { requests: 'out/requests/*.jsonl', output: 'out/results.jsonl' } } } });

const results = await BatchResults.read('out/results.jsonl');
for (const id of results.ids) {
  console.log(id, results.error(id)?.message ?? results.chatCompletion(id, params).choices[0].message.parsed.category);
}
