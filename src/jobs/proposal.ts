import * as z from 'zod';
import { DAY } from '../basics/time.js';
import type { Repository, TreeEntry } from '../source/repository.js';

const PROPOSAL_LIFE = 90 * DAY;
const SUSPICION_LIFE = 30 * DAY;
const MAX_DECLINED = 20_000;
const MAX_MENDED = 5000;

/** Why a job skips or drops what is in `declined`. */
export const TURNED_DOWN = 'turned down before';
export const OVERTAKEN = 'a newer version is done';

/** The `proof` of a test that no command has run. */
export const NOT_RUN = 'Not run. It parses and has assertions';
/** The `proof` of a test that the command passed over. */
export const NOT_READ = `${NOT_RUN}, but the command passes without reading it`;

/** A file that a job wants to add or change. */
export const proposalSchema = z.object({
  job: z.string(),
  /** Relative to the repository's root. Check it before writing: it comes from stored state. */
  path: z.string(),
  mode: z.enum(['100644', '100755']),
  /** The blob that `path` must still hold for the change to apply; absent for a new file. */
  base: z.string().optional(),
  /** Whether it may replace whatever `path` holds, as a job's `output` does. */
  overwrite: z.boolean().optional(),
  /** The file that a test is for. */
  source: z.string().optional(),
  /** The version of `source` that the test was written for. */
  sourceBlob: z.string().optional(),
  change: z.union([
    /** The whole file, in base64. */
    z.object({ content: z.string() }),
    /** Bytes (in base64) that replace ranges of `base`, so that the state holds none of the file's own text. */
    z.object({ splices: z.array(z.object({ start: z.int(), end: z.int(), bytes: z.string() })) }),
  ]),
  /** The declarations that it documents or tests. */
  subjects: z.array(z.string()).optional(),
  /** What was proven, in the product's own words: `Passed 3 times`. */
  proof: z.string(),
  /** The model's words, such as a suspected bug. */
  notes: z.array(z.string()).default([]),
  /** Stands for what is proposed. Once a maintainer has turned it down, it is in `declined`. */
  fingerprints: z.array(z.string()),
  createdAt: z.number(),
});

export type Proposal = z.infer<typeof proposalSchema>;

export const proposalsSchema = z.object({
  /** At most one for each job and path. */
  open: z.array(proposalSchema).default([]),
  /** Fingerprints of what was in a pull request that was closed unmerged. */
  declined: z.array(z.string()).default([]),
  /** Digests of doc comments that were found wrong. If the file changes before the mend is merged, it is made again. */
  mended: z.array(z.string()).default([]),
  /** Bugs that the model suspected, where no test was kept. Listed in the job's pull request and the report. */
  suspicions: z.array(z.object({ job: z.string(), path: z.string(), text: z.string(), at: z.number() })).default([]),
});

export type Proposals = z.infer<typeof proposalsSchema>;

/** The proposed file's bytes, given those of its `base`. */
export function proposedBytes({ change }: Proposal, base: Buffer | undefined): Buffer {
  if ('content' in change) return Buffer.from(change.content, 'base64');
  const original = base ?? Buffer.alloc(0);
  const parts = change.splices.flatMap(({ start, bytes }, index) => [
    original.subarray(change.splices[index - 1]?.end ?? 0, start),
    Buffer.from(bytes, 'base64'),
  ]);
  return Buffer.concat([...parts, original.subarray(change.splices.at(-1)?.end ?? 0)]);
}

/** Whether Offpeak may write this path: inside the repository, and under neither `.github` nor `.git`. */
export function isWritable(path: string): boolean {
  const parts = path.toLowerCase().split('/');
  // Windows ignores dots and spaces at the end of a name, and also knows `.git` as `git~1`.
  const escapes = parts.some((part) => /^(?:\.git|git~1)?[. ]*$/.test(part));
  return !escapes && parts[0] !== '.github' && !/[\\\p{Cc}]|^[a-z]:/iu.test(path);
}

/** Takes the place of the job's earlier proposal for that path. False when a maintainer has turned it down. */
export function addProposal(proposals: Proposals, proposal: Proposal): boolean {
  if (proposal.fingerprints.some((fingerprint) => proposals.declined.includes(fingerprint))) return false;
  const others = proposals.open.filter(({ job, path }) => job !== proposal.job || path !== proposal.path);
  proposals.open = [...others, proposal];
  return true;
}

/** Batches end in any order. This tells that the job has already proposed for the version that followed `file`. */
export async function isOvertaken(
  { open }: Proposals,
  job: string,
  file: TreeEntry,
  repository: Repository,
): Promise<boolean> {
  const current = (await repository.entry(await repository.head(), file.path))?.blob;
  if (current === undefined || current === file.blob) return false;
  return open.some(
    (other) =>
      other.job === job && (other.source ?? other.path) === file.path && (other.sourceBlob ?? other.base) === current,
  );
}

/** Every suspected bug, whether or not a test of that file was kept. */
export function suspectedBugs({
  open,
  suspicions,
}: Pick<Proposals, 'open' | 'suspicions'>): { job: string; path: string; text: string }[] {
  return [
    ...open.flatMap(({ job, path, source, notes }) => notes.map((text) => ({ job, path: source ?? path, text }))),
    ...suspicions.map(({ job, path, text }) => ({ job, path, text })),
  ];
}

/** Forgets what nobody has taken up, so that the state does not grow with time. */
export function pruneProposals(proposals: Proposals, now: number): void {
  proposals.open = proposals.open.filter(({ createdAt }) => now - createdAt < PROPOSAL_LIFE);
  proposals.suspicions = proposals.suspicions.filter(({ at }) => now - at < SUSPICION_LIFE);
  proposals.declined = proposals.declined.slice(-MAX_DECLINED);
  proposals.mended = proposals.mended.slice(-MAX_MENDED);
}
