// A batch client of either vendor, pointed at stand-ins that end each batch when it is first looked at.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import type { TestContext } from 'vitest';
import { BatchAnthropic } from '../../src/clients/anthropic.js';
import { type BatchEvent, BatchOpenAI } from '../../src/clients/openai.js';
import { startServer } from '../support/http.js';
import { providerStandIns } from '../support/providers.js';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CREATE = /^POST .*\/batches$/;
export const POLL = /^GET .*\/batches\/[^/]+$/;
export const QUICK = { batchWindowSeconds: 0.02, pollIntervalSeconds: 0.01 };

export const VENDORS = {
  openai: { Client: BatchOpenAI, Sdk: OpenAI, Base: OpenAI.OpenAIError, models: ['gpt-6-luna', 'gpt-6.2-sol'] },
  anthropic: {
    Client: BatchAnthropic,
    Sdk: Anthropic,
    Base: Anthropic.AnthropicError,
    models: ['claude-haiku-5-5', 'claude-sonnet-5-5'],
  },
};

export type Vendor = keyof typeof VENDORS;
export const BOTH = Object.keys(VENDORS) as Vendor[];

export const numbered = (length: number, prefix = 'q') => Array.from({ length }, (_, index) => `${prefix}${index}`);
export const errorOf = (promise: PromiseLike<unknown>) =>
  promise.then(
    (value) => Promise.reject(new Error(`It should have rejected, and gave ${JSON.stringify(value)}`)),
    (error) => error,
  );

/** The answer's text, from either client. */
export async function ask(client, content: string, { signal, ...params }: Record<string, unknown> = {}) {
  const messages = [{ role: 'user', content }];
  if (client.messages) {
    const body = { model: 'claude-haiku-5-5', max_tokens: 100, messages, ...params };
    return (await client.messages.create(body, { signal })).content.at(-1).text;
  }
  const body = { model: 'gpt-6-luna', max_completion_tokens: 100, messages, ...params };
  return (await client.chat.completions.create(body, { signal })).choices[0].message.content;
}

export async function benchFor(vendor: Vendor, { onTestFinished }: TestContext) {
  const standIns = providerStandIns();
  const folder = mkdtempSync(join(tmpdir(), 'offpeak-clients-'));
  const events: BatchEvent[] = [];
  const ender = ({ line }) => {
    if (!bench.isStalled && POLL.test(line)) standIns.endBatches();
  };
  const server = await startServer([ender, ...standIns.services]);
  const env = standIns.env(server.origin, 'openai', 'anthropic');
  standIns.model.script = ({ user }) => ({ answer: user.toUpperCase() });
  onTestFinished(() => {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  });

  const bench = {
    ...standIns,
    ...VENDORS[vendor],
    server,
    events,
    folder,
    env,
    stateDir: join(folder, 'state'),
    /** While true, no batch ends. */
    isStalled: false,
    sizes: () => standIns.batches.map(({ requests }) => requests.length),
    paid: () => standIns.model.paid.map(({ user }) => user).sort(),
    client(options = {}) {
      const prefix = vendor.toUpperCase();
      const access = { apiKey: env[`${prefix}_API_KEY`], baseURL: env[`${prefix}_BASE_URL`] };
      return new VENDORS[vendor].Client({ ...access, ...QUICK, onEvent: (event) => events.push(event), ...options });
    },
    /** Starts a program that imports the built package. */
    start(source: string, ...args: string[]) {
      if (mkdirSync(join(folder, 'node_modules'), { recursive: true })) {
        symlinkSync(ROOT, join(folder, 'node_modules/offpeak'));
        for (const name of ['openai', 'zod', '@anthropic-ai'])
          symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
      }
      writeFileSync(join(folder, 'main.mjs'), source);
      const child = spawn(process.execPath, ['main.mjs', ...args], { cwd: folder, env });
      onTestFinished(() => void child.kill());
      const exit = new Promise((resolve) => child.on('close', resolve));
      const ended = Promise.all([exit, text(child.stdout), text(child.stderr)]);
      return { child, ended: ended.then(([code, stdout, stderr]) => ({ code, stdout, stderr })) };
    },
  };
  return bench;
}
