import type { Order } from '../engine/shipments.js';
import type { Fields } from '../providers/wire.js';

/** What a call asks for. */
export type Question = Pick<Order, 'model' | 'endpoint' | 'bytes' | 'maxTokens' | 'ceiling' | 'inputs'> & {
  /** The request's body as JSON. */
  json: string;
};

/** One call of the program, from when it is made until it settles. */
export abstract class Call implements Order {
  /** Both are set once the state is open. Identical calls have the same `firstId`. */
  id = '';
  firstId = '';
  tries = 1;
  isSettled = false;
  readonly model: Order['model'];
  readonly endpoint: string;
  readonly bytes: number;
  readonly maxTokens: number;
  readonly ceiling: number;
  readonly inputs: number | undefined;
  readonly signal: AbortSignal | undefined;
  private readonly json: string;

  constructor(question: Question, signal: AbortSignal | undefined) {
    this.model = question.model;
    this.endpoint = question.endpoint;
    this.bytes = question.bytes;
    this.maxTokens = question.maxTokens;
    this.ceiling = question.ceiling;
    this.inputs = question.inputs;
    this.json = question.json;
    this.signal = signal;
  }

  get budget(): string {
    return 'client';
  }

  get raw(): boolean {
    return true;
  }

  body(): string {
    return this.json;
  }

  /** `line` is the provider's result line. */
  abstract resolve(line: Fields): void;
  abstract reject(error: unknown): void;
}

/** Why a call rejects when its signal aborts. */
export class Aborted extends Error {}

/** Why a call rejects when its batch ended with no answer for it. `line` has no fields if there was not even an error. */
export class Unanswered extends Error {
  readonly line: Fields;
  /** The HTTP status to report when the line has none. */
  readonly status: number;

  constructor(message: string, line: Fields, status: number) {
    super(message);
    this.line = line;
    this.status = status;
  }
}
