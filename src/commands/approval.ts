import { OffpeakError } from '../basics/errors.js';
import { dollars } from '../basics/plain-text.js';
import type { JobSettings } from '../config/settings.js';
import type { Model } from '../engine/model.js';
import { likelyUsage } from '../engine/money.js';
import type { Round } from '../engine/round.js';
import { checkNotify } from '../publish/notify/deliver.js';
import { type Crew, nameOf } from './crew.js';
import { findsFlaws } from './standing.js';
import { stateTooLarge } from './state/keeper.js';
import type { Workspace } from './workspace.js';

const STRONG_KEY_LENGTH = 16;
/** What a request takes up in compressed state: its ids, and then its answer. */
const STATE_BYTES_PER_REQUEST = 100;
const STATE_BYTES_PER_TOKEN = 1.3;

/** The models that a job's later rounds may use. Throws for one that is retired or has no price. */
function laterModels({ models }: Workspace, job: JobSettings | undefined): Model[] {
  const names = [job?.fallbackModel, job && 'verify' in job && job.verify ? job.verifyModel : undefined];
  return names.flatMap((name) => (name === undefined ? [] : [models.resolve(name)]));
}

/** Refuses a set-up that cannot work, even on a night with nothing to send. */
export function checkSetUp(workspace: Workspace): void {
  const { host, dry, models } = workspace;
  const { settings, env } = host;
  const jobs = settings.chosen.flatMap((name) => settings.jobs.get(name) ?? []);
  for (const job of jobs) {
    // These two may need no model, or name theirs in their input.
    const first = job.kind === 'own' || job.kind === 'licenses' ? [] : [models.resolve(job.model)];
    for (const { account } of [...first, ...laterModels(workspace, job)]) if (!dry) models.requireKey(account);
  }
  if (dry) return;
  checkNotify(settings.notify, env);
  if ((host.stateKeys[0]?.length ?? Infinity) < STRONG_KEY_LENGTH) {
    workspace.warn('The state-key is short enough to be guessed. `openssl rand -base64 32` makes a strong one.');
  }
  checkStateKey(workspace, settings.chosen);
}

/** Refuses to let these jobs put security findings into state that anyone can read. */
export function checkStateKey({ host, dry, models }: Workspace, jobs: string[]): void {
  const { settings, exposed, stateKeys } = host;
  const isReadable = exposed && stateKeys.length === 0 && !dry && !models.sample;
  if (isReadable && !settings.disclose && jobs.some((job) => findsFlaws(settings, job))) {
    throw new OffpeakError(
      'state-key-needed',
      'Anyone can read the artifacts of a public repository, and the state may hold security findings. Set the input state-key from a secret (`openssl rand -base64 32` makes one), or put `disclose: true` in the config.',
    );
  }
}

/** One request that no budget of this size could ever pay for, in words. */
export function tooDear({ host }: Workspace, crew: Crew, { unaffordable }: Round): string | undefined {
  if (!unaffordable) return undefined;
  const { job, path } = nameOf(crew, unaffordable.item);
  const needed = dollars(Math.ceil(unaffordable.ceiling * 1e4) / 1e4);
  return `The budget is too small for one request: ${job} of ${path} may cost ${needed}, and max-cost is ${dollars(host.settings.maxCost)}. Raise max-cost, or lower max-tokens.`;
}

/** What can be known of a submit's first round with no key and no network. */
export function checkRound(workspace: Workspace, crew: Crew, round: Round): void {
  const { chosen, wanted } = round;
  const problem = tooDear(workspace, crew, round);
  if (problem && chosen.length === 0) throw new OffpeakError('budget-too-small', problem);
  if (problem) workspace.warn(problem);

  const tokens = chosen.reduce((sum, { bytes, maxTokens }) => sum + likelyUsage(bytes, maxTokens).output, 0);
  const each = STATE_BYTES_PER_REQUEST + (STATE_BYTES_PER_TOKEN * tokens) / Math.max(1, chosen.length);
  const needed = chosen.length * each + Math.max(0, wanted - chosen.length) * STATE_BYTES_PER_REQUEST;
  if (chosen.length > 0 && needed > workspace.keeper.room) throw stateTooLarge(needed, workspace.keeper.room);
}

/** Asks the providers about every model that the round, or the rounds after it, will use. */
export async function checkModels(workspace: Workspace, { chosen }: Round): Promise<void> {
  const { host, models } = workspace;
  const used = new Set<Model>();
  const jobs = new Set<string>();
  for (const { model, item } of chosen) {
    used.add(model);
    jobs.add(item.job);
  }
  for (const job of jobs) for (const model of laterModels(workspace, host.settings.jobs.get(job))) used.add(model);
  for (const { account } of used) models.requireKey(account);
  await Promise.all([...used].map(workspace.checkModel));
}
