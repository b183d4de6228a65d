import { oneLine } from '../basics/plain-text.js';
import type { Inputs } from '../config/inputs.js';
import { BUILT_IN_NAMES } from '../config/schema.js';
import { outlook } from '../publish/outlook.js';
import type { Plan, Report } from '../publish/report.js';

/** With the flags that lead to the same state. */
function collectCommand({ provider, config, stateDir, stateName }: Inputs): string {
  const given = { provider, config, 'state-dir': stateDir, 'state-name': stateName };
  const flags = Object.entries(given).flatMap(([name, value]) => (value ? [`--${name}`, shellWord(value)] : []));
  return oneLine(['offpeak collect', ...flags].join(' '));
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** What its user most likely wants to do after this result, if anything. */
export function nextStep(result: Plan | Report, inputs: Inputs): string | undefined {
  const { status, deferred } = result;
  if (status === 'failed') return undefined;
  if ('mode' in result && (status === 'submitted' || status === 'pending')) {
    const what = result.mode === 'cancel' ? 'To read what was answered in time' : 'To read the answers';
    return `${result.inFlight.length > 0 ? what : 'To go on'}: ${collectCommand(inputs)}`;
  }
  if (result.failed.some(({ reason }) => reason === 'cancelled')) {
    return 'To send cancelled files after all, submit with --since or --all.';
  }
  if (deferred.length > 0) {
    if (!('mode' in result)) return outlook(result).join('\n');
    return 'A collect sends what waits if money is freed. Otherwise run or submit again, which starts a new budget.';
  }
  const proposes =
    'mode' in result &&
    result.proposals.length > 0 &&
    (result.mode !== 'run' || result.proposals.some(({ job }) => result.jobs.includes(job)));
  if (proposes && !inputs.apply && !inputs.patch && !inputs.repo) {
    return `To write the changes into the work tree: ${collectCommand(inputs)} --apply`;
  }
  const foundNothing =
    'mode' in result ? status === 'idle' && ['submit', 'run'].includes(result.mode) : result.requests.length === 0;
  // The user's own jobs take their whole input anyway.
  const takesChanges = result.jobs.some((job) => BUILT_IN_NAMES.includes(job));
  return foundNothing && takesChanges && !inputs.all
    ? 'To look further back use --since, or --all for every file.'
    : undefined;
}
