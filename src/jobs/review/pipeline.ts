import { readCode, type Span, textOf } from '../../findings/code.js';
import type { Version } from '../../findings/follow.js';
import { locateAll } from '../../findings/identity.js';
import { locate, placeOf } from '../../findings/place.js';
import { findingsAt, type Review, recordReview, type Sighting } from '../../findings/record.js';
import type { SourceFile } from '../../source/repository.js';
import type { FileChange } from '../files/file-job.js';
import type { JobContext } from '../job.js';
import { type Hearing, hearRivals, type Tools } from './challenge.js';
import type { Claim, Fact } from './claims.js';
import { challengePrompt, STANDARDS } from './prompts.js';
import { recheckAll } from './recheck.js';
import { sightingsIn } from './sightings.js';
import { latestVersion } from './whereabouts.js';

/** What the first round made of one file. */
export interface Submission {
  change: FileChange;
  claims?: Claim[];
  /** All that the job's rules find in the file: a known one that is not among them is closed. */
  facts?: Fact[];
  /** The job's own part of the second round's system prompt. */
  challenge?: string;
  /** Anything further that the second round should see about a finding. */
  evidence?(file: SourceFile, span: Span): Promise<string>;
}

export interface Assessment {
  job: string;
  path: string;
  /** Absent when there is nothing to record. */
  review?: Review;
  /** Why each claim that was thrown out unheard was. */
  dropped: string[];
}

/**
 * Anchors claims, recognises the known ones, and has the second round judge what is new or has changed. All of that
 * is about the file at the branch's tip, so nothing fixed meanwhile is paid for or posted, and it does not matter in
 * which order the items of a file's versions finish.
 */
export async function assess(submission: Submission, tools: Tools): Promise<Assessment> {
  const { settings, context, steps } = tools;
  const { file, before } = submission.change;
  const paths = [file.path, before?.path ?? file.path];
  const assessment: Assessment = { job: settings.name, path: file.path, dropped: [] };
  const reported = (submission.claims?.length ?? 0) + (submission.facts?.length ?? 0);
  if (reported + findingsAt(context.records.book, paths).length === 0) return assessment;

  const read = readCode(file.text);
  const { places, dropped } = await steps.during(sightingsIn(read, submission, settings.name));
  assessment.dropped = dropped;
  const latest = await steps.during(latestVersion(context, file));
  if (!latest) return assessment;

  const code = latest.blob === file.blob ? read : readCode(latest.text);
  const version: Version = { path: latest.path, commit: latest.commit, blob: latest.blob, code };
  paths.push(latest.path);
  const known = locateAll(findingsAt(context.records.book, paths), code);
  const { challenge: prompt = challengePrompt(STANDARDS.review), evidence } = submission;
  const hearing: Hearing = { ...tools, file: latest, code, known, prompt, evidence };

  const atTip = ({ wording, span: original }: Sighting): Sighting[] => {
    const span =
      code === read ? original : locate(code, { quote: textOf(read, original), place: placeOf(read, original) });
    return span ? [{ wording, span }] : [];
  };
  const heard = places.map(async (rivals) => {
    const [{ span }] = rivals;
    return (await hearRivals(hearing, `verify:${span.start}-${span.end}`, rivals.flatMap(atTip))) ?? [];
  });
  const [sightings, rechecks] = await Promise.all([Promise.all(heard), recheckAll(hearing)]);
  const exhaustive = submission.facts !== undefined && code === read;
  return {
    ...assessment,
    review: { job: settings.name, version, paths, sightings: sightings.flat(), rechecks, exhaustive },
  };
}

export function record({ job, path, review, dropped }: Assessment, context: JobContext): void {
  for (const reason of dropped) context.note({ job, path, kind: 'dropped', reason });
  if (review) recordReview(context.records.book, review, context.clock.now());
}
