import * as z from 'zod';
import { clip } from '../../basics/plain-text.js';
import type { FindingJobSettings } from '../../config/settings.js';
import type { Steps } from '../../engine/steps.js';
import { type Code, type Span, shapeOf, textOf, wordsOf } from '../../findings/code.js';
import { isListed } from '../../findings/finding.js';
import { type Located, recognise } from '../../findings/identity.js';
import { type Judgement, type Sighting, VERDICTS } from '../../findings/record.js';
import { folderGuidelines } from '../../source/context/guidelines.js';
import { relatedCode } from '../../source/context/related.js';
import { viewAround } from '../../source/context/views.js';
import type { SourceFile } from '../../source/repository.js';
import { enclosing } from '../../source/syntax/declarations.js';
import type { JobContext } from '../job.js';
import { fileHeader, oneOf, questionBase, sections, structured, systemPrompt } from '../prompting.js';
import { askOrGiveUp, tidy } from './claims.js';

const VERDICT = structured(
  z.object({
    reason: z.string().catch('').describe('The fact that decides it, in a sentence or two'),
    verdict: oneOf(VERDICTS),
  }),
);

/** What the steps of one item share. */
export interface Tools {
  settings: FindingJobSettings;
  context: JobContext;
  steps: Steps;
}

/** The second round for one version of one file. */
export interface Hearing extends Tools {
  file: SourceFile;
  code: Code;
  known: Located[];
  /** The job's own part of the system prompt. */
  prompt: string;
  evidence?(file: SourceFile, span: Span): Promise<string>;
}

/** Of several reports about one place, the first that stands. A wrong one must not bury a right one. */
export async function hearRivals(hearing: Hearing, step: string, rivals: Sighting[]): Promise<Sighting | undefined> {
  let first: Sighting | undefined;
  for (const [index, sighting] of inTurn(hearing, rivals).entries()) {
    const heard = await hear(hearing, index === 0 ? step : `${step}+${index}`, sighting);
    if (heard.judgement && heard.judgement.verdict !== 'rejected') return { ...heard, contested: rivals.length > 1 };
    first ??= heard;
  }
  return first;
}

/** An open finding is reworded unheard, so the report that is most like it comes first. */
function inTurn({ known, code }: Hearing, rivals: Sighting[]): Sighting[] {
  const likeness = ({ wording, span }: Sighting): number => {
    if (wording.certain) return Number.MAX_SAFE_INTEGER;
    const finding = recognise(known, code, wording, span)?.finding;
    const said = new Set(finding && isListed(finding) ? wordsOf(finding.title.toLowerCase()) : []);
    return wordsOf(wording.title.toLowerCase()).filter((word) => said.has(word)).length;
  };
  return rivals.toSorted((one, other) => likeness(other) - likeness(one));
}

/** Has a report judged, unless the book already says what to make of it. */
async function hear(hearing: Hearing, step: string, sighting: Sighting): Promise<Sighting> {
  const { wording } = sighting;
  if (wording.certain) return { ...sighting, judgement: { verdict: 'confirmed' } };

  const { finding, span } = recognise(hearing.known, hearing.code, wording, sighting.span) ?? {};
  if (finding && (finding.status === 'dismissed' || (isListed(finding) && span))) return sighting;
  const scope = await scopeOf(hearing, span ?? sighting.span);
  if (finding?.scope === scope) return sighting;
  if (!hearing.settings.verify) return { ...sighting, judgement: { verdict: 'confirmed', scope } };
  return { ...sighting, judgement: await challenge(hearing, step, sighting, scope) };
}

/** Changes when the function around the span does. */
export async function scopeOf({ file, code, steps }: Hearing, span: Span): Promise<string> {
  const { start, end } = await steps.during(enclosing(file.path, file.text, span.start));
  return shapeOf(code, { start: Math.min(start, span.start), end: Math.max(end, span.end) });
}

export async function challenge(hearing: Hearing, step: string, sighting: Sighting, scope: string): Promise<Judgement> {
  const { settings, context, steps, file } = hearing;
  // A verdict holds for one state of the function, so that is part of the step's name.
  const answer = await askOrGiveUp(steps, `${step}:${scope}`, {
    ...questionBase({ ...settings, model: settings.verifyModel ?? settings.model }, context, file.path),
    ...VERDICT,
    ...(await steps.during(messages(hearing, sighting))),
  });
  if (!answer) return { verdict: 'unsure', reason: 'The second round gave no answer.' };
  return { verdict: answer.verdict, reason: await steps.during(tidy(answer.reason, 600)), scope };
}

async function messages(hearing: Hearing, { wording, span }: Sighting): Promise<{ system: string; user: string }> {
  const { settings, context, file, code, prompt, evidence } = hearing;
  const sources = await context.sources();
  const user = sections(
    fileHeader(file.path),
    await viewAround(file, span.start),
    await evidence?.(file, span),
    await relatedCode(sources, file, span.start),
    await folderGuidelines(sources, file.commit, file.path),
    '# The finding to judge',
    `Title: ${wording.title}`,
    `At line ${span.start}:\n${clip(textOf(code, span), 1500)}`,
    wording.explanation && `Claim: ${wording.explanation}`,
  );
  return { system: await systemPrompt(prompt, settings, sources, file.commit), user };
}
