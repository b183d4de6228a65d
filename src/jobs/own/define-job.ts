import type { Effort } from '../../engine/model.js';

/** A Zod 4 schema, from any copy of Zod. */
export interface Schema<Value> {
  parse(value: unknown): Value;
}

/** A row of the job's input, by column. Cells are text, and a name matches whatever its letter case. */
export type Row = Readonly<Record<string, string>>;

/** One question. What it leaves out comes from the job's config. */
export interface AskOptions<Value = string> {
  /** The user message. */
  prompt: string;
  system?: string;
  /** The answer's shape. An answer that breaks it is asked for again. Without it the answer is text. */
  schema?: Schema<Value>;
  /** A model id, or a name from `models`. */
  model?: string;
  maxTokens?: number;
  effort?: Effort;
  /** The same question is paid for once. Give each a number of its own to have it answered several times. */
  sample?: number;
}

/** Something that an agent may call. */
export interface AgentTool<Input = unknown> {
  /** Tells the model when to call it. */
  description: string;
  /** An object schema. A call that breaks it goes back to the model, and `run` does not see it. */
  input: Schema<Input>;
  /** Returns text or JSON data. It runs once for each call; what it throws is shown to the model. */
  run(input: Input): unknown;
}

/** An agent that another may hand a task to, as it calls a tool. It answers in text. */
export interface SubAgent extends Omit<AgentOptions<string, Record<string, unknown>>, 'prompt' | 'schema'> {
  /** Tells the model what to hand over. */
  description: string;
}

/** A model that calls tools until it has an answer. */
export interface AgentOptions<Value = string, Inputs = unknown> extends AskOptions<Value> {
  /** By name. */
  tools?: { [Name in keyof Inputs]: AgentTool<Inputs[Name]> };
  /** By name. Sub-agents that are started in one turn share their batches. */
  agents?: Record<string, SubAgent>;
  /** Each turn is a round of batches. An agent that has no answer by then fails. 10 by default. */
  maxTurns?: number;
}

/**
 * What a job may do. Its function runs again from the top whenever answers arrive, and steps that are done return at
 * once. So each step needs a name that is unique in its row and the same every time.
 */
export interface JobSteps {
  /** Asks the model. Until the answer is there the function stops here; questions asked side by side share a batch. */
  ask<Value = string>(step: string, options: AskOptions<Value>): Promise<Value>;
  /** Runs a side effect once for this row, and remembers its result as JSON. The action must not call other steps. */
  once<Value>(step: string, action: () => Value | Promise<Value>): Promise<Value>;
  /** Runs an agent to its answer. Its transcript is written beside the job's output. */
  agent<Value = string, Inputs = unknown>(step: string, options: AgentOptions<Value, Inputs>): Promise<Value>;
}

/** The work for one row. An object's fields become columns, any other result is `answer`, and a throw is `error`. */
export type JobFunction<Item = Row> = (item: Item, steps: JobSteps) => unknown;

/** A job written in code. */
export interface JobDefinition<Item = Row> {
  /** The job's own input, in place of a `table` or `files`: JSON data. Each run that has work to do calls it. */
  items?(): Iterable<Item> | AsyncIterable<Item> | Promise<Iterable<Item>>;
  run(item: Item, steps: JobSteps): unknown;
}

/**
 * Defines a job, to be the default export of a `module`.
 *
 * @example
 * export default defineJob(async (row, { ask }) => {
 *   return ask('sort', { prompt: `Classify: ${row.text}`, schema: z.object({ category: z.string() }) });
 * });
 */
export function defineJob<Item = Row>(definition: JobFunction<Item> | JobDefinition<Item>): JobDefinition<Item> {
  return typeof definition === 'function' ? { run: definition } : definition;
}
