import * as z from 'zod';
import type { GitHub } from './client.js';
import { GitHubError } from './failure.js';
import { DASHBOARD_LABEL, LABEL, severityLabel } from './naming.js';

const LOOKS = new Map([
  [LABEL, { color: '3b3f8c', description: 'Opened by Offpeak' }],
  [DASHBOARD_LABEL, { color: 'c5cae9', description: "Offpeak's overview of findings, work and spend" }],
  [severityLabel('critical'), { color: 'b60205', description: 'A finding of critical severity' }],
  [severityLabel('high'), { color: 'd93f0b', description: 'A finding of high severity' }],
  [severityLabel('medium'), { color: 'fbca04', description: 'A finding of medium severity' }],
  [severityLabel('low'), { color: 'd4d9de', description: 'A finding of low severity' }],
]);

export type EnsureLabels = (names: string[]) => Promise<void>;

/** Creates the labels that the repository lacks, asking about each once. One that people have restyled is left alone. */
export function labelMaker(client: GitHub): EnsureLabels {
  const present = new Set<string>();
  return async (names) => {
    for (const name of names.filter((each) => !present.has(each))) {
      if (!(await client.find(`/labels/${encodeURIComponent(name)}`, z.object({})))) {
        await client.write('POST', '/labels', { name, ...LOOKS.get(name) }, z.unknown()).catch(ignoreDuplicate);
      }
      present.add(name);
    }
  };
}

/** Another shard may have made it meanwhile. */
function ignoreDuplicate(error: unknown): void {
  if (!(error instanceof GitHubError && error.status === 422)) throw error;
}
