import { extname } from 'node:path';
import type { OwnJobSettings } from '../../config/settings.js';
import { groupWork } from './group-work.js';
import { moduleWork } from './module-work.js';
import { promptWork } from './prompt-work.js';
import { requestsWork } from './requests-work.js';
import { badJob, type Setup, type Work } from './work.js';

/** Reads and checks all that the job needs, so that bad input stops it before anything is spent. */
export function loadWork(setup: Setup): Promise<Work> {
  const { settings, output } = setup;
  const problem = conflictIn(settings, output);
  if (problem) throw badJob(settings, problem);
  if (settings.requests !== undefined) return requestsWork(settings.requests, setup);
  if (settings.module !== undefined || settings.definition) return moduleWork(setup);
  return settings.reduce !== undefined || settings.rank !== undefined ? groupWork(setup) : promptWork(setup);
}

function conflictIn(settings: OwnJobSettings, output: string): string | undefined {
  const { requests, module, reduce, rank, top, bottom, schema } = settings;
  const ways = Object.entries({ requests, module, reduce, rank }).flatMap(([key, value]) => (value ? `"${key}"` : []));
  if (ways.length > 1) return `${ways.join(' and ')} do not go together. Make a job of each.`;
  if (top !== undefined && bottom !== undefined) return 'give "top" or "bottom", not both.';
  if (rank && schema) return 'a ranking has no answer for "schema" to describe. Remove it.';
  if (requests && extname(output).toLowerCase() !== '.jsonl') {
    return 'the "output" of ready requests holds the provider\'s result lines, so it should end in .jsonl.';
  }
  return undefined;
}
