// Sorts tickets and drafts a reply to each, in two batches. Needs OPENAI_API_KEY. Safe to stop and run again.
// Run it with `node openai.mjs`. Outside the clone, first `npm install path/to/offpeak-*.tgz zod`.
import { BatchOpenAI } from 'offpeak/openai';
import { zodResponseFormat } from 'openai/helpers/zod';
import * as z from 'zod';

const client = new BatchOpenAI({ stateDir: '.offpeak', batchWindowSeconds: 1, maxCost: 0.1 });
const settings = { model: 'gpt-6-luna', max_completion_tokens: 1000 };
const Sorted = z.object({ category: z.enum(['billing', 'bug', 'other']) });

async function handle(ticket) {
  const { choices } = await client.chat.completions.parse({
    ...settings,
    messages: [{ role: 'user', content: `Classify this ticket: ${ticket}` }],
    response_format: zodResponseFormat(Sorted, 'sorted'),
  });
  const { category } = choices[0].message.parsed;
  const draft = await client.chat.completions.create({
    ...settings,
    messages: [{ role: 'user', content: `Draft a reply to this ${category} ticket: ${ticket}` }],
  });
  return `${category}: ${draft.choices[0].message.content}`;
}

const tickets = ['I was charged twice.', 'The export button does nothing.'];
for (const reply of await Promise.all(tickets.map(handle))) console.log(reply);
await client.close();
console.log(`${client.usage.answered} answers, ${client.usage.replayed} replayed, $${client.usage.cost}`);
