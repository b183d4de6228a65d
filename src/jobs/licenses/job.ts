import { clip } from '../../basics/plain-text.js';
import type { LicensesSettings } from '../../config/settings.js';
import { readCode } from '../../findings/code.js';
import { locateAll } from '../../findings/identity.js';
import { findingsAt } from '../../findings/record.js';
import { withoutFileLines } from '../../source/context/blocks.js';
import { cutIntoParts } from '../../source/context/parts.js';
import { numbered, withGapsNamed } from '../../source/context/rows.js';
import { isCode, isVendored } from '../../source/path-kinds.js';
import type { SourceFile } from '../../source/repository.js';
import { linesOf, type Span } from '../../source/syntax/declarations.js';
import type { FileChange, FileJob } from '../files/file-job.js';
import { handledAt, isDone, progressOf } from '../files/progress.js';
import type { JobContext } from '../job.js';
import { type Claim, FIND } from '../review/claims.js';
import { firstRound } from '../review/first-round.js';
import { type Assessment, assess, record } from '../review/pipeline.js';
import { inspect } from './inspect.js';
import { isLockFile } from './lock-file.js';
import { isManifest } from './manifests.js';
import { isLicenseFile, NOTICE_WIDTH } from './notices.js';
import { policyOf } from './policy.js';
import { noticeChallenge, noticePrompt } from './prompts.js';

const LOCK_FILE_LIMIT = 32 * 1024 * 1024;

/** Checks what is plain SPDX by rule, and asks a model about the rest. Throws `bad-config` for a wrong `allow`. */
export function licensesJob(settings: LicensesSettings, context: JobContext): FileJob<Assessment> {
  const policy = policyOf(settings.allow);
  const [prompt, challenge] = [noticePrompt(policy.allowed), noticeChallenge(policy.allowed)];

  /** A header is not paid for again each time the code below it changes. */
  function wasRead({ file, before }: FileChange, unclear: Span[]): boolean {
    const handled = handledAt(progressOf(context.records.progress, settings.name), file.path);
    if (!before || !isDone(handled) || handled?.blob !== before.blob) return false;
    return wording(before, inspect(before, policy).unclear) === wording(file, unclear);
  }

  function heldLines({ path, text }: SourceFile): Set<number> {
    const known = isLockFile(path) ? findingsAt(context.records.book, [path]) : [];
    const standing = known.filter(({ status }) => status !== 'fixed');
    const located = standing.length > 0 ? locateAll(standing, readCode(text)) : [];
    return new Set(located.flatMap(({ span }) => span?.start ?? []));
  }

  return {
    // Other people's code often comes minified or generated, with its licence in a banner.
    alsoTakes: (path) =>
      isLockFile(path) || isManifest(path) || isLicenseFile(path) || (isVendored(path) && isCode(path)),
    takesVendored: true,
    sizeLimit: (path) => (isLockFile(path) ? LOCK_FILE_LIMIT : undefined),
    async run(change, steps) {
      const { file } = change;
      const tools = { settings, context, steps };
      const { facts, unclear } = inspect(file, policy, heldLines(file));
      if (unclear.length === 0 || wasRead(change, unclear)) return assess({ change, facts, challenge }, tools);
      const { claims } = await firstRound({ file, prompt, answer: FIND, parts: partsOf(file, unclear) }, tools);
      return assess({ change, facts, claims: claims.map(aboutLicense), challenge }, tools);
    },
    settle: (assessment) => record(assessment, context),
  };
}

function wording({ text }: SourceFile, spans: Span[]): string {
  const lines = linesOf(text);
  return spans.flatMap(({ start, end }) => lines.slice(start - 1, end)).join('\n');
}

/** Only the notices are shown, and none of the code. */
function partsOf({ path, text }: SourceFile, spans: Span[]): string[] {
  const lines = linesOf(text);
  const width = isLicenseFile(path) ? Infinity : NOTICE_WIDTH;
  const chosen = spans.flatMap(({ start, end }) => Array.from({ length: end - start + 1 }, (_, step) => start + step));
  const rows = [...new Set(chosen)]
    .sort((a, b) => a - b)
    .map((line) => ({ line, text: numbered(line, clip(lines[line - 1] ?? '', width)) }));
  return cutIntoParts(rows, []).map((part) => withoutFileLines(withGapsNamed(part, lines.length)));
}

function aboutLicense(claim: Claim): Claim {
  return { ...claim, category: 'license', severity: claim.severity === 'critical' ? 'high' : claim.severity };
}
