import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as z from 'zod';
import { digest } from '../../basics/hash.js';
import { type Proposal, type Proposals, proposalSchema } from '../../jobs/proposal.js';

const OPENING = '<!-- offpeak:changes ';
const MAX_LENGTH = 24_000;
const MAX_UNPACKED = 4_000_000;

const manifestSchema = z.array(
  proposalSchema.omit({ job: true, mode: true, base: true, change: true, createdAt: true }),
);

/** What a pull request says about its own files, so that lost state loses neither proofs nor refusals. */
export type Manifest = z.infer<typeof manifestSchema>;

/** A hidden comment. It covers as many of the proposals as fit. */
export function manifestComment(proposals: Proposal[]): string {
  const packed = deflateRawSync(JSON.stringify(manifestSchema.parse(proposals))).toString('base64');
  if (packed.length <= MAX_LENGTH) return `${OPENING}${packed} -->`;
  return manifestComment(proposals.slice(0, Math.floor(proposals.length * 0.8)));
}

export function manifestIn(body: string): Manifest | undefined {
  const packed = new RegExp(`${OPENING}([\\w+/=]+) -->`).exec(body)?.[1];
  if (packed === undefined) return undefined;
  try {
    const json = inflateRawSync(Buffer.from(packed, 'base64'), { maxOutputLength: MAX_UNPACKED });
    return manifestSchema.parse(JSON.parse(json.toString()));
  } catch {
    return undefined;
  }
}

/** What a person wrote above Offpeak's part of a body. */
export function textAbove(body: string): string {
  return (body.split(OPENING)[0] ?? '').trim();
}

/** Names one version of a proposal, or one suspicion, in `PullRecord.carried`. */
export function idOf(item: Proposal | Proposals['suspicions'][number]): string {
  return digest(JSON.stringify([item.job, item.path, 'text' in item ? item.text : item.change]));
}
