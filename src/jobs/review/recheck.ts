import { type Finding, isListed } from '../../findings/finding.js';
import type { Judgement } from '../../findings/record.js';
import { challenge, type Hearing, scopeOf } from './challenge.js';
import { STANDARDS } from './prompts.js';

/** Asks again about findings whose function has changed. Returns the judgements by id. */
export async function recheckAll(hearing: Hearing): Promise<Map<string, Judgement>> {
  const { name, verify } = hearing.settings;
  const judgements = new Map<string, Judgement>();
  const rechecks = hearing.known.map(async ({ finding, span }) => {
    if (!verify || !span || !isListed(finding) || finding.certain) return;
    const standard = adoptedStandard(hearing, finding);
    if (finding.job !== name && !standard) return;
    const scope = await scopeOf(hearing, span);
    if (scope === finding.scope) return;
    // Tonight's evidence is about tonight's change, and this finding is older.
    const again = { ...hearing, evidence: async () => standard ?? '' };
    judgements.set(finding.id, await challenge(again, `recheck:${finding.id}`, { wording: finding, span }, scope));
  });
  await Promise.all(rechecks);
  return judgements;
}

/**
 * A job that ran once, or runs weekly, is not there to see its finding fixed, so `review` asks in its place and by its
 * standard. Nothing when that job has had the same commits, and asks for itself.
 */
function adoptedStandard({ settings, context }: Hearing, { job }: Finding): string | undefined {
  if (settings.name !== 'review' || (job !== 'security' && job !== 'refactor')) return undefined;
  const { progress } = context.records;
  if (progress[job]?.checkpoint?.commit === progress.review?.checkpoint?.commit) return undefined;
  return `This finding is from the ${job} job. ${STANDARDS[job]}`;
}
