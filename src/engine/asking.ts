import { messageOf } from '../basics/errors.js';
import { clip } from '../basics/plain-text.js';
import type { Asked, Item, StoredReply } from './ledger.js';
import type { Encoded, Model, Prompt } from './model.js';
import { ceilingOf } from './money.js';
import { requestId } from './request-id.js';
import { type Attempt, FIRST_ATTEMPT, type Mishap, nextAttempt } from './retry.js';
import type { Order } from './shipments.js';
import type { Failure, Question, RawQuestion } from './steps.js';

/** An order that knows whose it is. */
export interface Want extends Order {
  model: Model;
  item: Item;
}

/** What is known about requests while items are replayed. */
export interface Knowledge {
  replies: ReadonlyMap<string, StoredReply>;
  inFlight: ReadonlySet<string>;
  /** The whole of a budget: no retry is given more room than that could pay for. */
  limitOf(budget: string): number;
}

/** Where one question stands. `asked` is what the journal should say, for a `want` only once it is chosen. */
export type Standing<Value> = { asked: Asked } & (
  | { is: 'answered'; value: Value }
  | { is: 'failed'; failure: Failure; line: string | undefined }
  | { is: 'in-flight' }
  | { is: 'wanted'; want: Want }
);

/** A question of either kind, as far as following it needs. */
export interface Asking<Value> {
  want(attempt: Attempt): Want;
  hasFallback: boolean;
  /** The answer, or why the reply is none. */
  read(reply: StoredReply): { value: Value } | Mishap;
}

/** In characters. A shorter message is smaller than the buffer that would hold it. */
const LONG_MESSAGE = 2000;

/** A million may wait at once, so it holds no closure, and no body that its prompt can make again. */
class Unsent implements Want {
  readonly id: string;
  readonly item: Item;
  readonly model: Model;
  readonly endpoint: string;
  readonly budget: string;
  readonly bytes: number;
  readonly maxTokens: number;
  readonly ceiling: number;
  private readonly source: Prompt | RawQuestion;
  /** A long message waits outside the heap, where the garbage collector neither copies it nor keeps room beside it. */
  private readonly message?: Buffer;

  constructor(item: Item, model: Model, label: string, sample: string, source: Prompt | RawQuestion) {
    this.item = item;
    this.model = model;
    this.source = source;
    const encoded = this.encode();
    this.id = requestId({ job: item.job, account: model.account, label, sample }, encoded);
    this.endpoint = encoded.endpoint;
    this.budget = item.budget;
    this.bytes = Buffer.byteLength(encoded.body);
    this.maxTokens = encoded.maxTokens;
    this.ceiling = ceilingOf(this.bytes, this.maxTokens, model.price);
    if ('user' in source && typeof source.user === 'string' && source.user.length > LONG_MESSAGE) {
      this.message = Buffer.from(source.user);
      this.source = { ...source, user: '' };
    }
  }

  get raw(): boolean {
    return 'body' in this.source;
  }

  get inputs(): number | undefined {
    return 'inputs' in this.source ? this.source.inputs : undefined;
  }

  body(): string {
    return this.encode().body;
  }

  private encode(): Encoded {
    const { source, message } = this;
    if ('body' in source) return source;
    return this.model.encode(message ? { ...source, user: message.toString() } : source);
  }
}

export function asking<Value>(item: Item, question: Question<Value>): Asking<Value> {
  const { system, user, schema, tools, effort, label, sample = 0, fallback } = question;
  return {
    hasFallback: fallback !== undefined,
    want(attempt) {
      const model = attempt.fallback && fallback ? fallback : question.model;
      const maxTokens = Math.min(question.maxTokens * 2 ** attempt.doublings, model.maxOutputTokens);
      const prompt = { system, user, schema, tools, effort, maxTokens };
      return new Unsent(item, model, label, `${sample}.${attempt.resamples}`, prompt);
    },
    read(reply) {
      if (reply.kind !== 'answer') return reply;
      try {
        return { value: question.read(reply) };
      } catch (error) {
        return { kind: 'malformed', message: clip(messageOf(error), 500) };
      }
    },
  };
}

export function askingRaw(item: Item, question: RawQuestion): Asking<string> {
  return {
    hasFallback: false,
    want: () => new Unsent(item, question.model, question.label, `raw ${question.sample ?? 0}`, question),
    read: (reply) => (reply.kind === 'fault' ? reply : { value: reply.line ?? '' }),
  };
}

function entry(request: string, attempt: Attempt, earlier: string[] | undefined): Asked {
  return attempt === FIRST_ATTEMPT && !earlier ? { request } : { request, attempt, earlier };
}

/** Follows a question from its journal entry, through the replies there are, to an answer, a failure or a request. */
export function follow<Value>(
  question: Asking<Value>,
  journalled: Asked | undefined,
  known: Knowledge,
): Standing<Value> {
  let asked = journalled;
  let attempt = asked?.attempt ?? FIRST_ATTEMPT;
  let earlier = asked?.earlier;
  for (;;) {
    if (asked && known.inFlight.has(asked.request)) return { is: 'in-flight', asked };
    const reply = asked && known.replies.get(asked.request);
    if (asked && reply) {
      const read = question.read(reply);
      if ('value' in read) return { is: 'answered', asked, value: read.value };
      const next = afterMishap(question, asked, read, known);
      if ('reason' in next) return { is: 'failed', asked, failure: next, line: reply.line };
      attempt = next;
      if (reply.kind !== 'fault') earlier = [...(earlier ?? []), asked.request];
    }
    const want = question.want(attempt);
    asked = entry(want.id, attempt, earlier);
    // A fault was not billed and is worth another try; any other reply to this id is followed instead of bought again.
    const isKnown = known.inFlight.has(want.id) || (known.replies.get(want.id)?.kind ?? 'fault') !== 'fault';
    if (!isKnown) return { is: 'wanted', asked, want };
  }
}

function afterMishap(question: Asking<unknown>, asked: Asked, mishap: Mishap, known: Knowledge): Attempt | Failure {
  const attempt = asked.attempt ?? FIRST_ATTEMPT;
  if (mishap.kind === 'fault') return nextAttempt(attempt, mishap, { fallBack: false, grow: false });
  const same = question.want(attempt);
  const roomier = question.want({ ...attempt, doublings: attempt.doublings + 1 });
  const grow = roomier.maxTokens > same.maxTokens && roomier.ceiling <= known.limitOf(same.budget);
  const next = nextAttempt(attempt, mishap, { fallBack: question.hasFallback, grow });
  // A question that has changed since it was sent is new already, and must get the id that a later run would give it.
  return 'reason' in next || same.id === asked.request ? next : { ...next, resamples: attempt.resamples };
}
