import type { Json, JsonObject } from '../basics/json.js';

/** Batch prices in US dollars per million tokens. */
export interface Price {
  input: number;
  output: number;
  /** Defaults to `input`. */
  cacheRead?: number;
  /** For the provider's default lifetime. Defaults to `input`. */
  cacheWrite?: number;
  /** For the long lifetime. Defaults to `cacheWrite`. */
  cacheWriteLong?: number;
  /** A request whose prompt has more than `above` tokens is billed wholly at these multiples. */
  longContext?: { above: number; input: number; output: number };
}

/** Billed tokens. Whatever the provider's own convention, `input` leaves out the cached ones. */
export interface Usage {
  input: number;
  output: number;
  cacheRead?: number;
  cacheWrite?: number;
  cacheWriteLong?: number;
}

export type Effort = 'low' | 'medium' | 'high' | 'xhigh' | 'max';

export interface ToolCall {
  id: string;
  name: string;
  input: Json;
}

export type Message =
  | { role: 'user'; text: string }
  /** `native` is the turn in the provider's own form, which some providers need back unchanged. */
  | { role: 'assistant'; text: string; toolCalls?: ToolCall[]; native?: Json }
  | { role: 'tool'; results: { id: string; text: string; isError?: boolean }[] };

/** What to ask, in no provider's words. */
export interface Prompt {
  /** Marked for caching, so it should be the same for a whole step. */
  system?: string;
  /** One user message, or a conversation. */
  user: string | Message[];
  /** JSON Schema of the answer. The model adapts it to what its provider accepts, once per object: reuse it. */
  schema?: JsonObject;
  tools?: { name: string; description: string; input: JsonObject }[];
  maxTokens: number;
  effort?: Effort;
}

/** A request in the provider's own words. */
export interface Encoded {
  /** Such as `/v1/messages` or `/v1/chat/completions`. */
  endpoint: string;
  /** JSON text. */
  body: string;
  /** The most output tokens that it can be billed for. */
  maxTokens: number;
}

export interface Model {
  /**
   * Names the service and key that reach this model, such as `anthropic`. It is stored in the ledger and hashed into
   * request ids, so it holds no URL or secret and is the same on every machine.
   */
  account: string;
  id: string;
  price: Price;
  maxOutputTokens: number;
  /** Pure, and loads no SDK. */
  encode(prompt: Prompt): Encoded;
  /** Turns a parsed answer into what the prompt's own `schema` describes, undoing any provider's adaptation. */
  restore?(schema: JsonObject, answer: Json): Json;
}
