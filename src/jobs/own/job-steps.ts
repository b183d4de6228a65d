import { AsyncLocalStorage } from 'node:async_hooks';
import type { LimitFunction } from 'p-limit';
import type { Question, Steps } from '../../engine/steps.js';
import { type AgentHost, runAgent } from './agent-loop.js';
import { type AnswerFormat, PLAIN_TEXT } from './answer-format.js';
import type { AgentOptions, AskOptions, JobSteps } from './define-job.js';
import { checkAgent, checkAsk, watched } from './misuse.js';
import { baseOf } from './prompts.js';
import type { Transcript } from './transcript.js';
import type { Setup } from './work.js';
import { zodFormat } from './zod-schema.js';

/** The `once` whose action is running. A question asked inside it would wait for ever. */
const runningAction = new AsyncLocalStorage<string>();

/** What one run of a row's function reads and leaves. Effects are JSON text by step; `''` is no result. */
export interface RowLog {
  /** From the submits before this one, whose journals the engine no longer has. */
  earlier: Map<string, string>;
  effects: Map<string, string>;
  transcript: Transcript;
  /** Steps that nothing has waited for yet. */
  unawaited: Set<string>;
  /** Where the actions of all rows wait their turn. */
  queue: LimitFunction;
}

/** The engine's steps as a user's job sees them. */
export function jobSteps(steps: Steps, { settings, context }: Setup, log: RowLog): JobSteps {
  const used = new Set<string>();
  function claim(step: string): string {
    if (typeof step !== 'string' || !step)
      throw new TypeError("A step's first argument is its name: ask('sort', { prompt }).");
    const outer = runningAction.getStore();
    if (outer)
      throw new TypeError(`The step "${step}" cannot run inside "${outer}". Move it out of the action or tool.`);
    if (used.has(step)) throw new TypeError(`Two steps are called "${step}". Give each a name of its own.`);
    used.add(step);
    return step;
  }

  function questionOf(options: AskOptions<unknown>): Omit<Question<unknown>, 'user'> & AnswerFormat {
    const { prompt, schema, sample } = options;
    if (typeof prompt !== 'string' || !prompt.trim()) throw new TypeError('A question needs a "prompt" that is text.');
    const { system = settings.system, model = settings.model } = options;
    const { maxTokens = settings.maxTokens, effort = settings.effort } = options;
    const base = baseOf({ settings: { ...settings, system, model, maxTokens, effort }, context });
    return { ...base, ...(schema ? zodFormat(schema, base.model) : PLAIN_TEXT), sample };
  }

  async function once<Value>(step: string, action: () => Value | Promise<Value>): Promise<Value> {
    claim(step);
    const perform = async (): Promise<string> =>
      JSON.stringify(await log.queue(() => runningAction.run(step, action))) ?? '';
    if (context.dry && !log.earlier.has(step)) {
      context.warn(
        `Job "${settings.name}": a dry run stops at \`once\` and at tools, so later questions are not counted.`,
      );
    }
    const text = log.earlier.get(step) ?? (await steps.once(step, perform));
    log.effects.set(step, text);
    return JSON.parse(`[${text}]`)[0];
  }

  const host: AgentHost = {
    once,
    transcript: log.transcript,
    turn(step, options, prompt, read) {
      const question = questionOf(options);
      return steps.ask(claim(step), { ...question, ...prompt, read: (answer) => read(answer, question) });
    },
  };

  async function ask(step: string, options: AskOptions<unknown>): Promise<unknown> {
    return steps.ask(claim(step), { ...questionOf(options), user: options.prompt });
  }

  async function agent<Value, Inputs>(step: string, options: AgentOptions<Value, Inputs>): Promise<unknown> {
    claim(step);
    checkAgent(options, `The agent "${step}"`);
    return runAgent(step, options, host);
  }

  // An answer has the type of its schema, and is text without one.
  return {
    once: (step, action) => watched(step, once(step, action), log.unawaited),
    ask<Value>(step: string, options: AskOptions<Value>) {
      checkAsk(step, options);
      return watched(step, ask(step, options) as Promise<Value>, log.unawaited);
    },
    agent: <Value, Inputs>(step: string, options: AgentOptions<Value, Inputs>) =>
      watched(step, agent(step, options) as Promise<Value>, log.unawaited),
  };
}
