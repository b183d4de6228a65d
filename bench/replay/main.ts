// Replays a clone's last active days, and prints what Offpeak would send beside a script that sends files whole.
// npm run bench:replay -- [clone] [--days 30] [--finding-rate 0.2] [--model ID] [--out FILE]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { count, dollars } from '../../src/basics/plain-text.js';
import type { Prompt } from '../../src/engine/model.js';
import { costOf, INTERACTIVE_FACTOR, likelyUsage } from '../../src/engine/money.js';
import { createModels } from '../../src/providers/catalog.js';
import { openSources } from '../../src/source/open.js';
import { settingsFrom } from '../../test/support/settings.js';
import { activeDays } from './days.js';
import { type Night, replayNight } from './night.js';

const SCRIPT_PROMPT = 'You are a code reviewer. List the bugs in this file, each with its line, severity and fix.';
/** Thinking included. */
const ASSUMED_OUTPUT = 800;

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

const find = nights.flatMap((night) => night.find);
const changed = nights.flatMap((night) => night.changed);
const reviewed = changed.filter((file) => file.reviewed);
if (reviewed.length === 0) throw new Error('No code changed on those days. Give more --days, or another clone.');
const [sent, whole] = [bytesOf(find.map(({ user }) => user)), bytesOf(reviewed.map(({ text }) => text))];

console.log(`${count(days.length, 'active day')}, ${days[0]?.date} to ${days.at(-1)?.date}, priced for ${model.id}`);
console.table({
  'Offpeak: find round': rowOf(nights.map((night) => night.find)),
  'Offpeak: second round': rowOf(nights.map((night) => night.verify)),
  'Offpeak: both': rowOf(nights.flatMap((night) => [night.find, night.verify])),
  'Script: the same files': rowOf([reviewed.map(scriptRequest)], false),
  'Script: every changed file': rowOf([changed.map(scriptRequest)], false),
});
console.log(`Bytes ratio: ${(sent / whole).toFixed(2)}. The find round's user messages, context included, are ${count(sent, 'byte')};
the ${count(reviewed.length, 'changed file')} that they are about are ${count(whole, 'byte')}.

Input counts the system prompt, the schema and all context; tokens are estimated from bytes.
"batch" takes no cache discount. "all cached" is the best case: a batch writes its system prompt once and reads it after.
The second round assumes ${rate} findings for each find request.
Output tokens are assumed, not measured: ${ASSUMED_OUTPUT} a request, for Offpeak and the script alike.`);

function scriptRequest({ path, text }: Night['changed'][number]): Prompt {
  return { system: SCRIPT_PROMPT, user: `File: ${path}\n\n${text}`, maxTokens: ASSUMED_OUTPUT };
}

function bytesOf(texts: unknown[]): number {
  return texts.reduce<number>((sum, text) => sum + Buffer.byteLength(String(text ?? '')), 0);
}

function tokensOf(...texts: unknown[]): number {
  return likelyUsage(bytesOf(texts), 0).input;
}

function rowOf(batches: Prompt[][], caches = true): Record<string, number | string> {
  const total = { requests: 0, input: 0, system: 0, plain: 0, cached: 0 };
  for (const batch of batches) {
    for (const [index, { system, user, schema }] of batch.entries()) {
      const [fixed, own] = [tokensOf(system), tokensOf(user, JSON.stringify(schema))];
      const cache = index === 0 ? { cacheWrite: fixed } : { cacheRead: fixed };
      total.requests += 1;
      total.input += fixed + own;
      total.system += fixed;
      total.plain += costOf({ input: fixed + own, output: ASSUMED_OUTPUT }, model.price);
      total.cached += costOf({ input: own, output: ASSUMED_OUTPUT, ...cache }, model.price);
    }
  }
  return {
    requests: total.requests,
    'input tokens': total.input,
    'of them system': total.system,
    interactive: dollars(total.plain * INTERACTIVE_FACTOR),
    batch: dollars(total.plain),
    ...(caches && { 'all cached': dollars(total.cached) }),
  };
}
