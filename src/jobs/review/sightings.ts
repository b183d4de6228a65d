import { anchor } from '../../findings/anchor.js';
import type { Code } from '../../findings/code.js';
import { bySeverity } from '../../findings/finding.js';
import { isSameDefect } from '../../findings/identity.js';
import type { Sighting } from '../../findings/record.js';
import type { Wording } from '../../findings/wording.js';
import { type Claim, type Fact, tidyClaim } from './claims.js';

/** Of one file, worst first. More is a model gone astray, and each would cost a second round. */
const MOST_CLAIMS = 50;
const MOST_IN_ONE_PLACE = 3;

/** What was reported about one place, worst first. It makes one finding at most. */
export type Rivals = [Sighting, ...Sighting[]];

/** Pins what was reported to lines of the file, grouped by place, and says why any claim was thrown out. */
export async function sightingsIn(
  code: Code,
  { claims = [], facts = [] }: { claims?: Claim[]; facts?: Fact[] },
  job: string,
): Promise<{ places: Rivals[]; dropped: string[] }> {
  const ruled = new Map<number, Sighting>();
  for (const fact of facts.toSorted(bySeverity)) {
    const line = Math.min(Math.max(fact.line, 1), code.lines.length);
    const wording: Wording = { ...wordingOf(fact, job), certain: true };
    if (!ruled.has(line)) ruled.set(line, { wording, span: { start: line, end: line } });
  }

  const places = [...ruled.values()].map((sighting): Rivals => [sighting]);
  const dropped = new Set<string>();
  for (const claim of claims.toSorted(bySeverity)) {
    const span = anchor(code, claim.quote, claim.line);
    if (!span) dropped.add('quote not in the file');
    else if (places.length >= ruled.size + MOST_CLAIMS) dropped.add('too many findings in one file');
    else {
      const wording = wordingOf(await tidyClaim(claim), job);
      const rivals = places.find(([other]) => isSameDefect(other.wording, other.span, wording, span));
      const isRepeat = rivals?.some((other) => other.wording.title === wording.title);
      if (!rivals) places.push([{ wording, span }]);
      else if (!isRepeat && rivals.length < MOST_IN_ONE_PLACE) rivals.push({ wording, span });
    }
  }
  return { places, dropped: [...dropped] };
}

function wordingOf({ severity, category, title, explanation, fix, cwe }: Fact, job: string): Wording {
  const security = job === 'security' || category === 'security';
  const kind = security ? 'security' : category;
  return { job, severity, category: kind, security, title, explanation, fix, ...(cwe && { cwe }) };
}
