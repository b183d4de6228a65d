import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { parse } from 'yaml';

// The parser is published for bundlers: its imports lack what Node asks for.
const contents = `export * from '@actions/workflow-parser'; export * from '@actions/workflow-parser/actions/action-parser';`;
const { outputFiles } = buildSync({
  stdin: { contents, resolveDir: '.' },
  bundle: true,
  format: 'iife',
  globalName: 'parser',
  write: false,
});
const parser: typeof import('@actions/workflow-parser') &
  typeof import('@actions/workflow-parser/actions/action-parser') = new Function(
  `${outputFiles[0].text}; return parser;`,
)();
const trace = new parser.NoOperationTraceWriter();

export const actionErrors = (content: string) =>
  parser.parseAction({ name: 'action.yml', content }, trace).context.errors.getErrors();

/** What GitHub's parser finds wrong with a workflow, and the inputs that it gives Offpeak but action.yml lacks. */
export async function workflowErrors(content: string) {
  const { context, value } = parser.parseWorkflow({ name: 'workflow.yml', content }, trace);
  if (value && context.errors.count === 0) await parser.convertWorkflowTemplate(context, value);
  const { inputs } = parse(readFileSync('action.yml', 'utf8'));
  const unknown = Object.values(parse(content).jobs)
    .flatMap(({ steps = [] }) => steps)
    .filter(({ uses }) => uses?.includes('/offpeak@'))
    .flatMap((step) => Object.keys(step.with).filter((name) => !(name in inputs)));
  return [...context.errors.getErrors().map(({ message }) => message), ...unknown.map((name) => `No input ${name}`)];
}
