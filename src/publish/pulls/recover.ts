import { differences } from '../../jobs/differences.js';
import type { Proposal } from '../../jobs/proposal.js';
import type { Repository } from '../../source/repository.js';
import type { Manifest } from './manifest.js';

const UNKNOWN_PROOF = 'Carried over from an earlier run, whose checks are not on record. Treat it as not run.';

/** The proposals that a commit of Offpeak's holds, for when the state has lost them. Nothing if it cannot be read. */
export async function proposalsOn(
  repository: Repository,
  { head, parent }: { head: string; parent: string },
  { job, manifest, now }: { job: string; manifest: Manifest; now: number },
): Promise<Proposal[] | undefined> {
  if (!(await repository.ensure(head)) || !(await repository.ensure(parent))) return undefined;
  const bases = new Map((await repository.tree(parent)).map(({ path, blob }) => [path, blob]));
  const proposals: Proposal[] = [];
  for (const { path, blob, mode } of await repository.tree(head)) {
    const base = bases.get(path);
    if (base === blob) continue;
    const after = await repository.read(blob, head);
    const before = base === undefined ? undefined : await repository.read(base, parent);
    if (!after) return undefined;
    proposals.push({
      ...(manifest.find((entry) => entry.path === path) ?? { path, proof: UNKNOWN_PROOF, notes: [], fingerprints: [] }),
      job,
      base,
      mode: mode === '100755' ? mode : '100644',
      change: await changeBetween(before, after),
      createdAt: now,
    });
  }
  return proposals;
}

async function changeBetween(before: Buffer | undefined, after: Buffer): Promise<Proposal['change']> {
  if (!before) return { content: after.toString('base64') };
  const found = await differences(before.toString('latin1'), after.toString('latin1'));
  return { splices: found.map(({ start, end, text }) => ({ start, end, bytes: btoa(text) })) };
}
