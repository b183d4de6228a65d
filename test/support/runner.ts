// What a runner gives a step of the Action, and reads back from it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import type { WorkflowRun } from './artifacts.js';
import { GITHUB } from './github.js';

const MANIFEST = parse(readFileSync('action.yml', 'utf8'));

export const ACTION_MAIN: string = MANIFEST.runs.main;

/** Also makes the empty files `output` and `summary` in `temp`. */
export function stepVariables(
  inputs: Record<string, string | number | boolean>,
  { run, workspace, temp }: { run: WorkflowRun; workspace: string; temp: string },
) {
  for (const name of ['output', 'summary']) writeFileSync(join(temp, name), '');
  const given = { 'github-token': GITHUB.token, ...inputs };
  const values = Object.keys(MANIFEST.inputs).map((name) => [`INPUT_${name.toUpperCase()}`, `${given[name] ?? ''}`]);
  return {
    ...Object.fromEntries(values),
    GITHUB_REPOSITORY: `${GITHUB.owner}/${GITHUB.repo}`,
    GITHUB_SERVER_URL: GITHUB.serverUrl,
    GITHUB_REF: `refs/heads/${run.branch}`,
    GITHUB_WORKSPACE: workspace,
    GITHUB_OUTPUT: join(temp, 'output'),
    GITHUB_STEP_SUMMARY: join(temp, 'summary'),
    RUNNER_TEMP: temp,
  };
}

export function outputsIn(temp: string): Record<string, string> {
  const written = readFileSync(join(temp, 'output'), 'utf8').matchAll(/^([\w-]+)(?:<<(.+)\n([\s\S]*?)\n\2|=(.*))$/gm);
  return Object.fromEntries([...written].map(([, name, , block, line]) => [name, block ?? line]));
}

/** The files of dist/ that a process loaded, from the folder that its `NODE_V8_COVERAGE` named. */
export function filesLoaded(coverage: string): string[] {
  const { result } = JSON.parse(readFileSync(join(coverage, readdirSync(coverage)[0]), 'utf8'));
  return result.filter(({ url }) => url.includes('/dist/')).map(({ url }) => basename(url));
}
