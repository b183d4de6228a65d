import { extname } from 'node:path';
import { groupWork } from './group-work.js';
import { moduleWork } from './module-work.js';
import { promptWork } from './prompt-work.js';
import { requestsWork } from './requests-work.js';
import { badJob, type Setup, type Work } from './work.js';

/** Reads and checks all that the job needs, so that bad input stops it before anything is spent. */
export function loadWork(setup: Setup): Promise<Work> {
  const { settings, context, output } = setup;
  for (const key of settings.idleKeys) {
    const reason =
      settings.requests === undefined ? 'a module gives each `ask` its own' : 'its requests are sent unchanged';
    context.warn(`Job "${settings.name}": "${key}" has no effect, since ${reason}.`);
  }
  if (settings.requests !== undefined && extname(output).toLowerCase() !== '.jsonl') {
    throw badJob(settings, `its output, ${output}, will hold the provider's result lines, so it should end in .jsonl.`);
  }
  if (settings.requests !== undefined) return requestsWork(settings.requests, setup);
  if (settings.module !== undefined || settings.definition) return moduleWork(setup);
  return settings.reduce !== undefined || settings.rank !== undefined ? groupWork(setup) : promptWork(setup);
}
