import { type AgentOptions, defineJob, type JobDefinition, type Row } from './define-job.js';
import { checkAgent, MisuseError } from './misuse.js';

/**
 * Defines a job that runs one agent for each row. All rows' turns share batches, tool results are journalled, and the
 * transcripts are written beside the output. To run an agent as one step of a longer job, use `steps.agent`.
 *
 * @example
 * export default agent({
 *   prompt: (row) => `Where is order ${row.order}?`,
 *   tools: { track: { description: 'Tracks an order', input: z.object({ id: z.string() }), run: ({ id }) => track(id) } },
 * });
 */
export function agent<Value = string, Inputs = unknown, Item = Row>(
  options: Omit<AgentOptions<Value, Inputs>, 'prompt'> &
    Pick<JobDefinition<Item>, 'items'> & { prompt(item: Item): string },
): JobDefinition<Item> {
  const { items, prompt, ...rest } = options;
  if (typeof prompt !== 'function') {
    throw new MisuseError("An agent's `prompt` should be a function of the row: (row) => 'Reply to ' + row.text.");
  }
  checkAgent(rest, 'The agent');
  return defineJob<Item>({ items, run: (item, steps) => steps.agent('agent', { ...rest, prompt: prompt(item) }) });
}
