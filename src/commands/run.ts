import type { Report } from '../publish/report.js';
import { collectWork } from './collect.js';
import type { CollectOptions, Host } from './host.js';
import { perform } from './perform.js';
import { sendWork } from './submit.js';

/** A submit, then a collect that waits until nothing is pending. */
export function run(host: Host, options: Omit<CollectOptions, 'dryRun'> = {}): Promise<Report> {
  return perform(host, { mode: 'run', dry: false }, async (workspace) => {
    const { crew, engine } = await sendWork(workspace);
    await collectWork(workspace, crew, engine, { ...options, waitMinutes: options.waitMinutes ?? Infinity });
  });
}
