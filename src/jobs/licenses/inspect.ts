import { isVendored } from '../../source/path-kinds.js';
import type { SourceFile } from '../../source/repository.js';
import { linesOf, type Span } from '../../source/syntax/declarations.js';
import type { Fact } from '../review/claims.js';
import { isHarmlessHeader } from './boilerplate.js';
import { dependencyFacts, statementFact, type Verdict } from './facts.js';
import { dependenciesIn, isLockFile } from './lock-file.js';
import { manifestStatement, type Statement } from './manifests.js';
import { isLicenseFile, NOTICE_WIDTH, noticesIn, tagsIn } from './notices.js';
import { NO_LICENSE, type Policy } from './policy.js';
import { readLicense } from './spdx.js';

/** What the rules settle about a file, and the lines that only a model can read. */
export interface Inspection {
  facts: Fact[];
  unclear: Span[];
}

/** A tag this near to a notice in prose says the same thing, unless only the prose speaks of strict terms. */
const TAG_REACH = 5;
const STRICT_TERMS = /GPL|General Public|non-?commercial|-NC\b|proprietary|Commons Clause|LicenseRef-/i;
/** A licence file no longer than this is all said by its tag. */
const TAG_ONLY_LINES = 5;

/** `held` has the lines of a lock file on which findings stand. */
export function inspect(
  { path, text }: Pick<SourceFile, 'path' | 'text'>,
  policy: Policy,
  held = new Set<number>(),
): Inspection {
  if (isLockFile(path)) {
    const judged = dependenciesIn(text).map((dependency) => ({
      ...dependency,
      verdict: judge(dependency.choices, policy),
    }));
    return { facts: dependencyFacts(judged, policy, held), unclear: [] };
  }

  const lines = linesOf(text);
  const tags = tagsIn(lines);
  const declared = manifestStatement(path, text) ?? bareExpression(path, text);
  const inspection: Inspection = { facts: [], unclear: [] };
  for (const statement of declared && needsJudging(declared, path) ? [...tags, declared] : tags) {
    const verdict = judge(statement.choices, policy);
    if (verdict === 'unknown') inspection.unclear.push({ start: statement.line, end: statement.end });
    else if (verdict.length > 0) inspection.facts.push(statementFact(statement, verdict, policy));
  }

  if (!isLicenseFile(path)) inspection.unclear.push(...unclearNotices(lines, tags, policy));
  else if (!declared && (tags.length === 0 || lines.length > TAG_ONLY_LINES)) {
    inspection.unclear = [{ start: 1, end: lines.length }];
  }
  return inspection;
}

function judge(choices: string[], policy: Policy): Verdict {
  const verdicts = choices.map((choice): Verdict => {
    if (NO_LICENSE.test(choice)) return policy.allowsUnlicensed ? [] : [choice];
    const expression = readLicense(choice);
    return expression ? policy.refuses(expression) : 'unknown';
  });
  if (verdicts.some((verdict) => verdict.length === 0)) return [];
  return verdicts.includes('unknown') ? 'unknown' : verdicts.flat();
}

/** Not a pointer to a licence file, which is read in its own right, nor a project keeping its own code to itself. */
function needsJudging({ choices }: Statement, path: string): boolean {
  const isOwn = (choice: string): boolean => NO_LICENSE.test(choice) && !isVendored(path);
  const isPointer = (choice: string): boolean => isLicenseFile(/^SEE LICEN[CS]E IN (.+)/i.exec(choice)?.[1] ?? '');
  return !choices.every((choice) => isPointer(choice) || isOwn(choice));
}

/** A licence file that holds a name and nothing else. */
function bareExpression(path: string, text: string): Statement | undefined {
  const name = text.trimEnd();
  const isBare = isLicenseFile(path) && !name.includes('\n') && readLicense(name) !== undefined;
  return isBare ? { line: 1, end: 1, choices: [name] } : undefined;
}

function unclearNotices(lines: string[], tags: Statement[], policy: Policy): Span[] {
  const tagged = new Map(tags.map(({ line, choices }) => [line, choices.join()]));
  return noticesIn(lines).filter(({ start, end }) => {
    const notice = lines.slice(start - 1, end);
    const isStrict = notice.some((line) => STRICT_TERMS.test(line.slice(0, NOTICE_WIDTH)));
    for (let line = start - TAG_REACH; line <= end + TAG_REACH; line++) {
      const tag = tagged.get(line);
      if (tag && (!isStrict || STRICT_TERMS.test(tag))) return false;
    }
    return !isHarmlessHeader(notice, policy);
  });
}
