import * as z from 'zod';
import { messageOf } from '../../basics/errors.js';
import { digest } from '../../basics/hash.js';
import { clip, count } from '../../basics/plain-text.js';
import type { Message, Prompt, ToolCall } from '../../engine/model.js';
import type { Answer } from '../../engine/provider.js';
import type { AnswerFormat } from './answer-format.js';
import type { AgentOptions, AgentTool, JobSteps } from './define-job.js';
import type { Transcript } from './transcript.js';
import { jsonSchemaOf, parsed } from './zod-schema.js';

const DEFAULT_TURNS = 10;
const DEEPEST = 5;
/** Characters. A result is stored, and sent again with every later turn. */
const LONGEST_RESULT = 100_000;
const LAST_TURN = 'This is your last turn. Give your final answer now, without calling a tool.';
const taskSchema = z.object({ task: z.string().describe('The whole task: the agent sees nothing else.') });

type Options = AgentOptions<unknown, Record<string, unknown>>;
type Result = { text: string; isError?: boolean };

/** What an agent needs of its row. */
export interface AgentHost {
  once: JobSteps['once'];
  /** Asks with the agent's options. `read` is given the reader of a final answer. */
  turn<Value>(
    step: string,
    options: Options,
    prompt: Pick<Prompt, 'user' | 'tools'>,
    read: (answer: Answer, format: AnswerFormat) => Value,
  ): Promise<Value>;
  transcript: Transcript;
}

class TurnLimitError extends Error {}

/** Asks, runs the tools that the model calls, and asks again, until the model answers. */
export async function runAgent(step: string, options: Options, host: AgentHost, depth = 0): Promise<unknown> {
  const { prompt, maxTurns = DEFAULT_TURNS } = options;
  const tools = declared(options);
  const say = host.transcript.open(step);
  const messages: Message[] = [{ role: 'user', text: prompt }];
  say('User', prompt);
  for (let turn = 1; turn <= maxTurns; turn++) {
    if (turn === maxTurns && turn > 1) messages.push({ role: 'user', text: LAST_TURN });
    const { answer, value } = await host.turn(
      `${step}/${turn}`,
      options,
      { user: [...messages], tools },
      (reply, format) => ({
        answer: reply,
        value: reply.toolCalls?.length ? undefined : format.read(reply),
      }),
    );
    const { text, toolCalls = [], native } = answer;
    if (text) say(`Model, turn ${turn}`, text);
    if (toolCalls.length === 0) return value;
    for (const { name, input } of toolCalls) say(`Call to ${name}, turn ${turn}`, JSON.stringify(input));
    if (turn === maxTurns) break;

    const results = await Promise.all(
      toolCalls.map(async (call, at) => ({ ...call, result: await perform(`${step}/${turn}.${at + 1}`, call) })),
    );
    for (const { name, result } of results) say(`${result.isError ? 'Error from' : 'Result of'} ${name}`, result.text);
    messages.push(
      { role: 'assistant', text, toolCalls, native },
      { role: 'tool', results: results.map(({ id, result }) => ({ id, ...result })) },
    );
  }
  const message = `The agent had no answer within its limit of ${count(maxTurns, 'turn')}.`;
  say('Stopped', message);
  throw new TurnLimitError(message);

  async function perform(place: string, { name, input }: ToolCall): Promise<Result> {
    const tool = named(options.tools, name);
    // With the call in its name, a step cannot be mistaken for another call once the prompt has changed.
    if (tool) return host.once(`${place} ${name} ${digest(JSON.stringify(input), 8)}`, () => useTool(tool, input));
    const helper = named(options.agents, name);
    if (!helper) return { text: `There is no tool called ${name}.`, isError: true };
    if (depth >= DEEPEST) return { text: 'No further sub-agent can be started: do this yourself.', isError: true };
    const task = taskSchema.safeParse(input).data?.task;
    if (!task) return { text: 'Give the task as "task".', isError: true };
    try {
      const text = await runAgent(
        `${place} ${name}`,
        { model: options.model, ...helper, prompt: task },
        host,
        depth + 1,
      );
      return { text: String(text) };
    } catch (error) {
      if (error instanceof TurnLimitError) return { text: error.message, isError: true };
      throw error;
    }
  }
}

function named<Value>(all: Record<string, Value> | undefined, name: string): Value | undefined {
  return all && Object.hasOwn(all, name) ? all[name] : undefined;
}

/** A failure is a result too: it is journalled, so that the conversation is the same in every replay. */
async function useTool(tool: AgentTool, input: unknown): Promise<Result> {
  try {
    const result = await tool.run(parsed(tool.input, input));
    return { text: clip((typeof result === 'string' ? result : JSON.stringify(result)) || 'Done.', LONGEST_RESULT) };
  } catch (error) {
    return { text: clip(messageOf(error) || 'It failed.', LONGEST_RESULT), isError: true };
  }
}

function declared({ tools = {}, agents = {} }: Options): Prompt['tools'] {
  const helpers = Object.entries(agents).map(
    ([name, { description }]) => [name, { description, input: taskSchema }] as const,
  );
  const all = [...Object.entries(tools), ...helpers].map(([name, { description, input }]) => ({
    name,
    description,
    input: jsonSchemaOf(input),
  }));
  for (const [at, { name, input }] of all.entries()) {
    if (!/^[\w-]{1,64}$/.test(name))
      throw new TypeError(`The tool "${name}" needs a name of letters, digits, _ and -.`);
    if (input.type !== 'object') throw new TypeError(`The input of the tool "${name}" should be an object schema.`);
    if (all.findIndex((other) => other.name === name) < at)
      throw new TypeError(`"${name}" is both a tool and an agent.`);
  }
  return all.length > 0 ? all : undefined;
}
