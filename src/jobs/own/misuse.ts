// Mistakes in a module that no row is to blame for. They stop the job, so that nothing is bought on their account.
import { isObject } from '../../basics/json.js';
import { didYouMean } from '../../basics/nearest.js';

export class MisuseError extends TypeError {}

const ASK_OPTIONS = ['prompt', 'system', 'schema', 'model', 'maxTokens', 'effort', 'sample'];
const AGENT_OPTIONS = [...ASK_OPTIONS, 'tools', 'agents', 'maxTurns'];
const SUB_AGENT_OPTIONS = ['description', ...AGENT_OPTIONS.filter((key) => key !== 'prompt' && key !== 'schema')];
const EFFORTS: unknown[] = ['low', 'medium', 'high', 'xhigh', 'max'];

function checkOptions(options: Record<string, unknown>, valid: string[], owner: string): void {
  const unknown = Object.keys(options).find((key) => !valid.includes(key));
  if (unknown !== undefined) {
    const advice = `${didYouMean(unknown, valid)} The options are ${valid.join(', ')}.`;
    throw new MisuseError(`${owner} has no option \`${unknown}\`.${advice}`);
  }
  for (const key of ['maxTokens', 'maxTurns']) {
    const value = options[key];
    if (value === undefined || (Number.isInteger(value) && Number(value) > 0)) continue;
    throw new MisuseError(`${owner} needs a whole number above 0 as \`${key}\`.`);
  }
  if (options.effort !== undefined && !EFFORTS.includes(options.effort)) {
    throw new MisuseError(`${owner} needs one of ${EFFORTS.join(', ')} as \`effort\`.`);
  }
}

export function checkAsk(step: string, options: unknown): void {
  if (!isObject(options)) throw new MisuseError("`ask` takes a name and options: ask('sort', { prompt }).");
  checkOptions(options, ASK_OPTIONS, `The step "${step}"`);
}

/** With its tools and all its sub-agents, which might otherwise be reached only after several paid turns. */
export function checkAgent(options: unknown, owner: string, valid = AGENT_OPTIONS, seen = new Set<unknown>()): void {
  if (!isObject(options)) throw new MisuseError(`${owner} needs an object of options.`);
  if (seen.has(options)) return;
  seen.add(options);
  checkOptions(options, valid, owner);
  for (const [name, tool] of byName(options, 'tools', owner)) checkTool(name, tool);
  for (const [name, helper] of byName(options, 'agents', owner)) {
    checkAgent(helper, `The sub-agent "${name}"`, SUB_AGENT_OPTIONS, seen);
  }
}

function byName(options: Record<string, unknown>, key: string, owner: string): [string, unknown][] {
  const all = options[key] ?? {};
  if (isObject(all)) return Object.entries(all);
  throw new MisuseError(`${owner} needs its \`${key}\` by name, as in ${key}: { name: { … } }.`);
}

function checkTool(name: string, tool: unknown): void {
  const given = isObject(tool) ? tool : {};
  const parts = {
    run: typeof given.run === 'function',
    input: isObject(given.input),
    description: typeof given.description === 'string',
  };
  const [missing] = Object.entries(parts).find(([, isThere]) => !isThere) ?? [];
  if (missing === undefined) return;
  const others = Object.keys(given).filter((key) => !Object.hasOwn(parts, key));
  const instead = others.length > 0 ? `, not \`${others.join('`, `')}\`` : '';
  throw new MisuseError(
    `The tool "${name}" needs \`${missing}\`${instead}. A tool is { description: '…', input: z.object({ … }), run(input) { … } }.`,
  );
}

export function notAwaited(step: string): MisuseError {
  return new MisuseError(`The step "${step}" is not awaited. Put \`await\` before it.`);
}

/** A step's promise, which is in `unawaited` until something waits for it, and refuses to stand in for its answer. */
export function watched<Value>(step: string, promise: Promise<Value>, unawaited: Set<string>): Promise<Value> {
  unawaited.add(step);
  // With nobody waiting, a rejection would end the process.
  promise.catch(() => undefined);
  function awaited(): Promise<Value> {
    unawaited.delete(step);
    return promise;
  }
  const watcher: Promise<Value> & { toString(): string } = {
    // biome-ignore lint/suspicious/noThenProperty: `await` calls no `then` of a real promise, so this stands in for one.
    then: (onAnswer, onFailure) => awaited().then(onAnswer, onFailure),
    catch: (onFailure) => awaited().catch(onFailure),
    finally: (onEnd) => awaited().finally(onEnd),
    toString() {
      throw notAwaited(step);
    },
    [Symbol.toStringTag]: 'Promise',
  };
  return watcher;
}

/** A replacer for `JSON.stringify`, which would write a promise as `{}`. */
export function refusePromises(key: string, value: unknown): unknown {
  if (!isObject(value) || typeof value.then !== 'function') return value;
  throw new MisuseError(
    `The result holds a promise at "${key}". Use \`await\`, or \`await Promise.all(…)\` for a list.`,
  );
}
