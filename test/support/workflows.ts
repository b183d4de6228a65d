import { readFileSync } from 'node:fs';
import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { parse } from 'yaml';

/** What GitHub's parser finds wrong with a workflow, and the inputs that it gives Offpeak but action.yml lacks. */
export async function workflowErrors(content: string) {
  const { context, value } = parseWorkflow({ name: 'workflow.yml', content }, new NoOperationTraceWriter());
  if (value && context.errors.count === 0) await convertWorkflowTemplate(context, value);
  const { inputs } = parse(readFileSync('action.yml', 'utf8'));
  const unknown = Object.values(parse(content).jobs)
    .flatMap(({ steps = [] }) => steps)
    .filter(({ uses }) => uses?.includes('/offpeak@'))
    .flatMap((step) => Object.keys(step.with).filter((name) => !(name in inputs)));
  return [...context.errors.getErrors().map(({ message }) => message), ...unknown.map((name) => `No input ${name}`)];
}
