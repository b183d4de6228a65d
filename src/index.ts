/**
 * The commands return the plain data that the CLI's `--json` prints, and reject with an `OffpeakError` where the CLI
 * would fail. They never print, exit or read GitHub's variables. The drop-in clients are in `offpeak/openai` and
 * `offpeak/anthropic`.
 *
 * @module
 */

export { type ErrorCode, OffpeakError } from './basics/errors.js';
export type { Progress } from './commands/host.js';
export { agent } from './jobs/own/agent.js';
export {
  type AgentOptions,
  type AgentTool,
  type AskOptions,
  defineJob,
  type JobDefinition,
  type JobFunction,
  type JobSteps,
  type Row,
  type SubAgent,
} from './jobs/own/define-job.js';
export { CommandError, cancel, collect, plan, run, status, submit } from './library/commands.js';
export type { GitHubAccess } from './library/host.js';
export type {
  CollectOptions,
  CommonOptions,
  OffpeakConfig,
  PlanOptions,
  RunOptions,
  SubmitOptions,
} from './library/options.js';
export type { BatchInFlight, FailedItem, Plan, PlannedRequest, Report, ReportedFinding } from './publish/report.js';
