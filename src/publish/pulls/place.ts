import { digest } from '../../basics/hash.js';
import type { Clock } from '../../basics/time.js';
import { DEFAULT_STATE_NAME } from '../../config/settings.js';
import type { Sources } from '../../source/repository.js';
import type { GitHub } from '../github/client.js';

/** The repository that pull requests go to. */
export interface PullsPlace {
  client: GitHub;
  serverUrl: string;
  owner: string;
  repo: string;
  stateName: string;
  clock: Clock;
  defaultBranch(): Promise<string>;
  sources(): Promise<Sources>;
}

export function branchOf(job: string, stateName: string): string {
  const name = stateName === DEFAULT_STATE_NAME ? job : `${job}-${stateName}`;
  const valid = name.replace(/[^\w.-]|^\.|\.(?=\.|lock$|$)/g, '-');
  // Two names that git would refuse must not end up on one branch.
  return `offpeak/${valid === name ? name : `${valid}-${digest(name, 6)}`}`;
}
