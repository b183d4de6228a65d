// Mistakes that involve more than one key of a job.
import { BUILT_IN_NAMES, type Config, INPUT_KEYS, type OwnJobConfig } from './schema.js';

/** `message` follows the name of the key at `path`. */
export interface Problem {
  path: PropertyKey[];
  message: string;
}

type Key = keyof OwnJobConfig;

const ASKING: Key[] = ['system', 'prompt', 'prompt-file', 'schema', 'reduce', 'rank'];

/** A key, and those that cannot stand beside it. */
const CONFLICTS: [Key, Key[]][] = [
  ['table', ['files', 'requests']],
  ['files', ['requests']],
  ['requests', [...ASKING, 'module', 'id']],
  ['module', ['prompt', 'prompt-file', 'reduce', 'rank']],
  ['prompt', ['prompt-file']],
  ['reduce', ['rank']],
  ['rank', ['schema']],
  ['top', ['bottom']],
];

/** A key, and those of which it needs one. */
const NEEDS: [Key, Key[]][] = [
  ['prompt-ref', ['prompt-file']],
  ['top', ['rank']],
  ['bottom', ['rank']],
  ['group-by', ['reduce', 'rank']],
  ['batch-size', ['reduce', 'rank']],
  ['encoding', ['table', 'requests']],
  ['delimiter', ['table']],
  ['header-line', ['table']],
];

function either(keys: readonly string[]): string {
  return keys
    .map((key) => `\`${key}\``)
    .join(', ')
    .replace(/, (?=[^,]+$)/, ' or ');
}

function ownJobProblem(job: OwnJobConfig): Problem | undefined {
  const has = (key: Key): boolean => job[key] !== undefined;
  if (!INPUT_KEYS.some(has) && !has('module')) {
    const needs = `A job of your own needs ${either([...INPUT_KEYS, 'module'])}.`;
    return { path: [], message: `is not a built-in job (${BUILT_IN_NAMES.join(', ')}). ${needs}` };
  }
  for (const [key, others] of CONFLICTS) {
    const other = has(key) && others.find(has);
    if (other) return { path: [other], message: `cannot be used together with \`${key}\`. Remove one of them.` };
  }
  for (const [key, needed] of NEEDS) {
    if (has(key) && !needed.some(has)) return { path: [key], message: `has no effect without ${either(needed)}.` };
  }
  const asking: Key[] = ['prompt', 'prompt-file', 'reduce', 'rank', 'module'];
  if (!has('requests') && !asking.some(has)) return { path: [], message: `asks nothing. Give it ${either(asking)}.` };
  if (job.reduce?.includes('{items}') === false) {
    return { path: ['reduce'], message: 'must contain `{items}`, which stands for the rows.' };
  }
  if (job['pull-request'] && !has('output'))
    return { path: ['pull-request'], message: 'needs an `output` to propose.' };
  return undefined;
}

export function jobProblems({ jobs = {} }: Config): Problem[] {
  const problems: Problem[] = [];
  if (jobs.refactor && !jobs.refactor.description) {
    problems.push({ path: ['refactor'], message: 'needs a `description` of what the refactoring was meant to do.' });
  }
  if (jobs.licenses && !jobs.licenses.allow?.length) {
    problems.push({ path: ['licenses'], message: 'needs `allow`, a list of licences such as [MIT, Apache-2.0].' });
  }
  const writers = new Map<string, string>();
  for (const [name, job] of Object.entries<OwnJobConfig>(jobs).filter(([name]) => !BUILT_IN_NAMES.includes(name))) {
    const problem = ownJobProblem(job);
    if (problem) problems.push({ ...problem, path: [name, ...problem.path] });
    if (job.output === undefined) continue;
    const writer = writers.get(job.output);
    if (writer) problems.push({ path: [name, 'output'], message: `is also the output of \`${writer}\`.` });
    writers.set(job.output, name);
  }
  return problems.map(({ path, message }) => ({ path: ['jobs', ...path], message }));
}
