import { clip, count, oneLine } from '../../basics/plain-text.js';
import { bySeverity } from '../../findings/finding.js';
import type { Fact } from '../review/claims.js';
import type { Dependency } from './lock-file.js';
import type { Statement } from './manifests.js';
import type { Policy } from './policy.js';

/** The licences that are refused, which is none when all is well, or `unknown` for what is not SPDX. */
export type Verdict = string[] | 'unknown';

type Judged = Dependency & { verdict: Verdict };

/** More packages than this under one licence are one decision to make, and so one finding. */
const MOST_APART = 10;
const MOST_NAMED = 40;
const SETTING = '`jobs.licenses.allow`';

export function statementFact({ line, choices }: Statement, refused: string[], policy: Policy): Fact {
  return {
    line,
    severity: 'high',
    category: 'license',
    title: `The licence ${stated(choices)} is not allowed`,
    explanation: `This file declares ${stated(choices)}. ${whyRefused(refused, policy)}`,
    fix: `Replace the code or obtain it under an allowed licence. If the licence is acceptable, add it to ${SETTING}.`,
  };
}

/** `held` has the lines on which findings stand. A group keeps to its line, or a package that joins it would make it new. */
export function dependencyFacts(dependencies: Judged[], policy: Policy, held: Set<number>): Fact[] {
  const byLicense = new Map<string, [Judged, ...Judged[]]>();
  for (const dependency of dependencies.filter(({ verdict }) => verdict.length > 0)) {
    const group = byLicense.get(stated(dependency.choices));
    if (!group) byLicense.set(stated(dependency.choices), [dependency]);
    else if (held.has(dependency.line) && !held.has(group[0].line)) group.unshift(dependency);
    else group.push(dependency);
  }
  const facts = [...byLicense.values()].flatMap((group) =>
    group.length > MOST_APART ? [groupFact(group, policy)] : group.map((one) => groupFact([one], policy)),
  );
  return onePerLine(facts);
}

/** A line holds one finding, so in a lock file without line breaks the worst has to speak for the others. */
function onePerLine(facts: Fact[]): Fact[] {
  const byLine = new Map<number, Fact>();
  for (const fact of facts.toSorted(bySeverity)) {
    const first = byLine.get(fact.line);
    if (first) first.explanation += `\n\nAlso: ${fact.title}.`;
    else byLine.set(fact.line, fact);
  }
  return facts.filter((fact) => byLine.get(fact.line) === fact);
}

function groupFact(group: [Judged, ...Judged[]], policy: Policy): Fact {
  const [{ line, name, choices, verdict }] = group;
  const subject = group.length === 1 ? `${short(name)} is` : `${count(group.length, 'package')} are`;
  const names = group.slice(0, MOST_NAMED).map((dependency) => short(dependency.name));
  const more = group.length > MOST_NAMED ? ` and ${count(group.length - MOST_NAMED, 'other')}` : '';
  const record = `The lock file records ${stated(choices)} for ${names.join(', ')}${more}.`;
  if (verdict === 'unknown') {
    return {
      line,
      severity: 'medium',
      category: 'license',
      title: `${subject} under a licence that cannot be checked: ${stated(choices)}`,
      explanation: `${record} That is not an SPDX expression, so it cannot be compared with the allowed licences.`,
      fix: 'Read the licence that comes with the package, and replace the package if its terms are not acceptable.',
    };
  }
  return {
    line,
    severity: 'high',
    category: 'license',
    title: `${subject} under ${stated(choices)}, which is not allowed`,
    explanation: `${record} ${whyRefused(verdict, policy)}`,
    fix: `\`npm explain ${short(name)}\` shows what brings it in. Replace it, or if the licence is acceptable, add it to ${SETTING}.`,
  };
}

function whyRefused(refused: string[], { allowed }: Policy): string {
  const subject = `${clip(refused.join(', '), 300)} ${refused.length === 1 ? 'is' : 'are'}`;
  return `${subject} not among the allowed licences (${clip(allowed.join(', '), 400)}).`;
}

function stated(choices: string[]): string {
  return short(choices.join(' OR '));
}

function short(text: string): string {
  return clip(oneLine(text), 80);
}
