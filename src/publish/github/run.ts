import type { Clock } from '../../basics/time.js';
import type { Publication, Published } from '../site.js';
import type { GitHub } from './client.js';
import type { EnsureLabels } from './labels.js';

/** The repository that is published to, for one `state-name`. */
export interface Target {
  client: GitHub;
  /** The repository's page. */
  home: string;
  stateName: string;
  clock: Clock;
  ensureLabels: EnsureLabels;
}

/** What each publisher is given. It adds what it does to `result`, so that a failure halfway loses none of it. */
export interface Run extends Target, Publication {
  result: Published;
}
