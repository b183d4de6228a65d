import type { Webhook } from 'standardwebhooks';
import type { Environment } from '../../basics/environment.js';
import { OffpeakError } from '../../basics/errors.js';
import { isObject } from '../../basics/json.js';
import { count } from '../../basics/plain-text.js';
import { type Clock, DAY, SECOND } from '../../basics/time.js';
import type { NotifySettings } from '../../config/settings.js';
import { type Outbox, receiverOf } from './outbox.js';
import { slackMessage } from './slack.js';

const TIMEOUT = 15 * SECOND;
const KEPT_DAYS = 7;
const SECRET_PREFIX = 'whsec_';
const OBJECTIONS = ['HTTP 400', 'HTTP 413', 'HTTP 422'];

type Waiting = Outbox['waiting'][number];

/** Throws when a variable that `notify` names is missing or unusable. No message shows a value. */
export function checkNotify(notify: NotifySettings[], env: Environment): void {
  for (const entry of notify) {
    urlOf(entry, env);
    if ('secretEnv' in entry) keyOf(entry.secretEnv, env);
  }
}

/** Sends what waits, oldest first, and leaves in the outbox what could not be sent. Returns warnings; never throws. */
export async function deliverNotices(
  outbox: Outbox,
  notify: NotifySettings[],
  env: Environment,
  clock: Clock,
): Promise<string[]> {
  const warnings: string[] = [];
  const left: Waiting[] = [];
  for (const [receiver, entry] of new Map(notify.map((each) => [receiverOf(each), each]))) {
    const all = outbox.waiting.filter((waiting) => waiting.receiver === receiver);
    const due = all.filter(({ notice }) => clock.now() - Date.parse(notice.timestamp) < KEPT_DAYS * DAY);
    const name = urlVariable(entry);
    if (due.length < all.length) {
      warnings.push(`Gave up on ${count(all.length - due.length, 'notification')} to ${name} after ${KEPT_DAYS} days.`);
    }
    for (const [index, waiting] of due.entries()) {
      const problem = await send(waiting, entry, env, clock).catch(causeOf);
      if (problem === undefined) continue;
      warnings.push(`Could not notify ${name} (${problem}). The next collect will try again.`);
      // A receiver that objects to one notice may well take the next.
      const isDown = !OBJECTIONS.includes(problem);
      left.push(...(isDown ? due.slice(index) : [waiting]));
      if (isDown) break;
    }
  }
  outbox.waiting = left;
  return warnings;
}

/** Resolves to what the receiver objected, if it did. */
async function send(
  { id, notice }: Waiting,
  entry: NotifySettings,
  env: Environment,
  clock: Clock,
): Promise<string | undefined> {
  const body = JSON.stringify('slackUrlEnv' in entry ? slackMessage(notice) : notice);
  const headers = new Headers({ 'content-type': 'application/json' });
  if ('secretEnv' in entry) {
    const now = new Date(clock.now());
    headers.set('webhook-id', id);
    headers.set('webhook-timestamp', String(Math.floor(now.getTime() / SECOND)));
    headers.set('webhook-signature', (await signer(keyOf(entry.secretEnv, env))).sign(id, now, body));
  }
  const signal = AbortSignal.timeout(TIMEOUT);
  const response = await fetch(urlOf(entry, env), { method: 'POST', headers, body, redirect: 'manual', signal });
  await response.body?.cancel();
  return response.ok ? undefined : `HTTP ${response.status}`;
}

async function signer(key: Buffer): Promise<Webhook> {
  const { default: library } = await import('standardwebhooks');
  return new library.Webhook(key, { format: 'raw' });
}

/** A network error's own message may hold the URL, which is a secret. */
function causeOf(error: unknown): string {
  if (error instanceof OffpeakError) return error.message;
  const code = error instanceof Error && isObject(error.cause) ? error.cause.code : undefined;
  return typeof code === 'string' ? code : 'no reply';
}

function urlVariable(entry: NotifySettings): string {
  return 'slackUrlEnv' in entry ? entry.slackUrlEnv : entry.webhookUrlEnv;
}

function urlOf(entry: NotifySettings, env: Environment): URL {
  const name = urlVariable(entry);
  const text = required(name, env);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new OffpeakError(
    'bad-config',
    `notify: ${name} should hold an http or https URL with no user name or password.`,
  );
}

function keyOf(name: string, env: Environment): Buffer {
  const secret = required(name, env);
  const encoded = secret.startsWith(SECRET_PREFIX) ? secret.slice(SECRET_PREFIX.length) : secret;
  if (/^[A-Za-z0-9+/]{2,}={0,2}$/.test(encoded)) return Buffer.from(encoded, 'base64');
  throw new OffpeakError(
    'bad-config',
    `notify: ${name} should hold a Standard Webhooks secret: "${SECRET_PREFIX}" and then base64, as from "openssl rand -base64 32".`,
  );
}

function required(name: string, env: Environment): string {
  const value = Object.hasOwn(env, name) ? env[name]?.trim() : undefined;
  if (value) return value;
  throw new OffpeakError(
    'bad-config',
    `notify names the variable ${name}, which is not set. Set it (in a workflow, under the step's "env"), or remove the entry.`,
  );
}
