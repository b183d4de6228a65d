import { appendFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFailed, setOutput } from '@actions/core';
import type { Environment } from '../basics/environment.js';
import { messageOf } from '../basics/errors.js';
import { oneLine } from '../basics/plain-text.js';
import { headline } from '../cli/headline.js';
import type { Plan, Report } from '../publish/report.js';
import { renderSummary } from '../publish/summary.js';
import { note, warn } from './log.js';
import { outputsOf } from './outputs.js';
import { describeRunner } from './runner.js';

/** Gives the runner the log's last lines, the report, the outputs and the summary. None depends on another's success. */
export function deliver(result: Plan | Report, env: Environment): void {
  const { serverUrl, owner, repo, tempDir } = describeRunner(env);
  for (const message of result.warnings) warn(message);
  if (result.sample) note("Sample run: the sandbox's answers are placeholders.");
  for (const url of 'mode' in result ? [...result.issues, ...result.pullRequests] : []) note(`Opened ${url}`);
  note(headline(result));
  if ('error' in result && result.error) setFailed(oneLine(`${result.error.message} (${result.error.code})`));

  let reportPath = '';
  attempt('report', () => {
    const path = join(mkdtempSync(join(tempDir, 'offpeak-')), 'report.json');
    writeFileSync(path, `${JSON.stringify(result, null, 2)}\n`);
    reportPath = path;
  });
  attempt('outputs', () => {
    for (const [name, value] of Object.entries(outputsOf(result, reportPath))) setOutput(name, value);
  });
  attempt('job summary', () => {
    const summary = renderSummary(result, repo ? { serverUrl, owner, repo } : undefined);
    if (env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, `${summary}\n`);
  });
}

function attempt(what: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    setFailed(oneLine(`The ${what} could not be written: ${messageOf(error)} (output-failed)`));
  }
}
