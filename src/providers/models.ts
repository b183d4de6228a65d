import type { Model } from '../engine/model.js';
import type { Connect, Request } from '../engine/provider.js';

/** The models that today's settings and keys reach. Only `connect` and `check` load an SDK or use the network. */
export interface Models {
  /** A name from `models`, a model id, or the default. Needs no key. Throws `unknown-price` or `unusable-model`. */
  resolve(name?: string): Model;
  /** For a ready-made request: the model with this id that speaks this format. */
  resolveRaw(format: 'anthropic' | 'openai', id: string): Model;
  /** Throws `missing-key`, naming the input and the variable. */
  requireKey(account: string): void;
  /** What its user calls an account: the provider, or the entries of `models` that use it. */
  nameOf(account: string): string;
  connect: Connect;
  /** Asks the provider about the model. Throws if it is retired or unknown; returns a warning if it soon will be. */
  check(model: Model): Promise<string | undefined>;
  /** The request as a line of its provider's batch file. */
  line(account: string, request: Request): string;
  /** Whether answers are the sandbox's placeholders. */
  sample: boolean;
}
