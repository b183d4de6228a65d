// Replays a clone's last active days, and prints what Offpeak would send beside a script that sends files whole.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { count, dollars } from '../../src/basics/plain-text.js';
import type { Price, Prompt } from '../../src/engine/model.js';
import { costOf, INTERACTIVE_FACTOR, likelyUsage } from '../../src/engine/money.js';
import { createModels } from '../../src/providers/catalog.js';
import { openSources } from '../../src/source/open.js';
import { settingsFrom } from '../../test/support/settings.js';
import { activeDays } from './days.js';
import { type Night, replayNight } from './night.js';

const SCRIPT_PROMPT = 'You are a code reviewer. List the bugs in this file, each with its line, severity and fix.';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    days: { type: 'string', default: '30' },
    'finding-rate': { type: 'string', default: '0.2' },
    model: { type: 'string' },
    out: { type: 'string' },
  },
});
const [dayCount, rate] = [Number(values.days), Number(values['finding-rate'])];
if (!(dayCount >= 1 && rate >= 0 && rate <= 1)) throw new Error('--days is at least 1, and --finding-rate 0 to 1.');
const model = createModels(settingsFrom(), {}).resolve(values.model);

const sources = await openSources({ cwd: positionals[0] ?? '.', env: process.env });
const days = activeDays(sources.repository.root, dayCount);
const nights: Night[] = [];
let answers = 0;
try {
  const isDue = (): boolean => Math.floor(answers * rate) < Math.floor(++answers * rate);
  for (const day of days) nights.push(await replayNight(sources, day, isDue));
} finally {
  await sources.repository.close();
}
if (values.out) writeFileSync(values.out, JSON.stringify(nights));

const [find, verify] = [nights.flatMap((night) => night.find), nights.flatMap((night) => night.verify)];
const changed = nights.flatMap((night) => night.changed);
const reviewed = changed.filter((file) => file.reviewed);
if (reviewed.length === 0) throw new Error('No code changed on those days. Give more --days, or another clone.');
const [sent, whole] = [bytesOf(find.map(({ user }) => user)), bytesOf(reviewed.map(({ text }) => text))];

console.log(`${count(days.length, 'active day')}, ${days[0]?.date} to ${days.at(-1)?.date}, priced for ${model.id}`);
console.table({
  'Offpeak: find round': rowOf(find, model.price),
  'Offpeak: second round': rowOf(verify, model.price),
  'Offpeak: both': rowOf([...find, ...verify], model.price),
  'Script: the same files': rowOf(reviewed.map(scriptRequest), model.price),
  'Script: every changed file': rowOf(changed.map(scriptRequest), model.price),
});
console.log(`Bytes ratio: ${(sent / whole).toFixed(2)}. The find round's user messages, context included, are ${count(sent, 'byte')};
the ${count(reviewed.length, 'changed file')} that they are about are ${count(whole, 'byte')}.

Input counts the system prompt, the schema and all context, with no cache discount; tokens are estimated from bytes.
The second round assumes ${rate} findings for each find request.
Output tokens are assumed, not measured: 200 a request and a quarter of its input, as in \`offpeak plan\`.`);

function scriptRequest({ path, text }: Night['changed'][number]): Prompt {
  return { system: SCRIPT_PROMPT, user: `File: ${path}\n\n${text}`, maxTokens: find[0]?.maxTokens ?? 0 };
}

function bytesOf(texts: unknown[]): number {
  return texts.reduce<number>((sum, text) => sum + Buffer.byteLength(String(text ?? '')), 0);
}

function rowOf(requests: Prompt[], price: Price): Record<string, number | string> {
  const total = { input: 0, output: 0, cost: 0 };
  for (const { system, user, schema, maxTokens } of requests) {
    const usage = likelyUsage(bytesOf([system, user, JSON.stringify(schema)]), maxTokens);
    total.input += usage.input;
    total.output += usage.output;
    total.cost += costOf(usage, price);
  }
  return {
    requests: requests.length,
    'input tokens': total.input,
    'assumed output': total.output,
    batch: dollars(total.cost),
    interactive: dollars(total.cost * INTERACTIVE_FACTOR),
  };
}
