import type { Json } from '../basics/json.js';
import type { Model, Prompt } from './model.js';
import type { Answer } from './provider.js';

export interface Question<Value> extends Prompt {
  model: Model;
  /** Gets one try when `model` refuses. */
  fallback?: Model;
  /** The readable middle of the request id, such as a file's name. Questions share an answer only under one label. */
  label: string;
  /** Numbers a deliberate further sample of the same question. */
  sample?: number;
  /** Checks the answer. Throwing marks it malformed, and it is asked for again. */
  read(answer: Answer): Value;
}

/** A request that is sent as it is, so it gets no more room and no fallback. */
export interface RawQuestion {
  model: Model;
  label: string;
  sample?: number;
  endpoint: string;
  /** JSON text. */
  body: string;
  maxTokens: number;
  /** Texts to embed, of which a batch may hold only so many. */
  inputs?: number;
}

export type FailureReason = 'refused' | 'cut-off' | 'malformed' | 'invalid' | 'unavailable' | 'cancelled' | 'error';

export interface Failure {
  reason: FailureReason;
  message: string;
}

/** What `ask` rejects with once a question has failed for good. The item is reported as failed even if it is caught. */
export class AskError extends Error implements Failure {
  override readonly name = 'AskError';
  readonly reason: FailureReason;
  /** For a raw question: the provider's last result line, if there was one. */
  readonly line: string | undefined;

  constructor({ reason, message }: Failure, line?: string) {
    super(message);
    this.reason = reason;
    this.line = line;
  }
}

/**
 * What a job may do. A job runs again from the top whenever answers arrive, so each step needs a name that is unique
 * in its item and the same every time. Without an answer, `ask` never settles: no `catch` or `finally` sees it.
 */
export interface Steps {
  ask<Value>(step: string, question: Question<Value>): Promise<Value>;
  /** Resolves to the provider's own result line. */
  askRaw(step: string, question: RawQuestion): Promise<string>;
  /** Runs a side effect and journals its result, so that a replay does not run it again. A throw is not journalled. */
  once<Value extends Json>(step: string, action: () => Promise<Value>): Promise<Value>;
  /** Marks I/O that runs beside an `ask`, so that the questions after it still join this round. */
  during<Value>(work: Promise<Value>): Promise<Value>;
}

/** One job on one input. */
export interface Task {
  job: string;
  /** Unique in its job. Adding a key that is already there changes nothing. */
  key: string;
  /** Small, since it is stored: ids that pin the input, not the input. */
  input?: Json;
}

export interface Outcome<Value = unknown> {
  /** Absent when the job threw an `AskError`. */
  value?: Value;
  /** The first question that failed for good. */
  failure?: Failure;
  /** Ids of every request in the item's journal that was, or may yet be, billed. */
  requests: string[];
}

/** How the engine runs a job's items. */
export interface Worker<Value = unknown> {
  /** Any throw but an `AskError` keeps the item and its answers for a later run, and fails this one. */
  run(task: Task, steps: Steps): Promise<Value>;
  /** Folds a finished item into the records. The item then leaves the ledger, in the same save. */
  settle(task: Task, outcome: Outcome<Value>): void;
  /** Items run at once; 32 by default. */
  concurrency?: number;
  /** For code that does not use `during`: how long to wait for further questions after the last one. */
  quietMilliseconds?: number;
}
