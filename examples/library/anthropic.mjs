// Answers questions with a tool, one batch a turn. Needs ANTHROPIC_API_KEY. Safe to stop and run again.
// Run it with `node anthropic.mjs`. Outside the clone, first `npm install path/to/offpeak-*.tgz zod`.
import { betaZodTool } from '@anthropic-ai/sdk/helpers/beta/zod';
import { BatchAnthropic } from 'offpeak/anthropic';
import * as z from 'zod';

const client = new BatchAnthropic({
  stateDir: '.offpeak',
  batchWindowSeconds: 1,
  onEvent: (event) => console.error(JSON.stringify(event)),
});

const orders = { 1001: 'shipped on Monday', 1002: 'waiting for stock' };
const findOrder = betaZodTool({
  name: 'find_order',
  description: 'Gives the status of an order.',
  inputSchema: z.object({ id: z.string() }),
  run: ({ id }) => orders[id] ?? 'no such order',
});

async function answer(content) {
  const message = await client.beta.messages.toolRunner({
    model: 'claude-haiku-5-5',
    max_tokens: 1000,
    tools: [findOrder],
    messages: [{ role: 'user', content }],
  });
  return message.content.find((block) => block.type === 'text')?.text;
}

const questions = ['Where is order 1001?', 'When will order 1002 come?'];
for (const text of await Promise.all(questions.map(answer))) console.log(text);
