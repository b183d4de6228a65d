import { posix } from 'node:path';
import type { Finding } from '../../findings/finding.js';
import { markerOf } from '../../findings/marker.js';
import type { Target } from '../github/run.js';
import { lineLink } from '../links.js';
import { blocks, blockText, codeBlock, folded, inlineCode, inlineText, titleText } from '../markdown.js';
import { badge } from '../sections.js';
import type { Draft, Issue } from './api.js';
import { CONTENT_LIMIT, stampOf } from './stamp.js';

const BEFORE_FILE = ' · ';
const FOOTER = '\n\n---\n<sub>';
const FIXED = /^> \*\*Fixed\.\*\*.*\n+/;

type Place = Pick<Target, 'home' | 'stateName'>;

/** The issue that a finding should have. `present` lends its words to a finding that lost its own with the state. */
export function draftOf(finding: Finding, { home, stateName }: Place, present?: Issue): Draft {
  const isWordless = finding.explanation === '' && finding.fix === '' && present?.stamp !== undefined;
  const file = titleText(posix.basename(finding.path), 50);
  const title = `${titleText(finding.title, 200) || 'Finding'}${BEFORE_FILE}${file}`;
  const words = isWordless ? wordsIn(present.content) : wordsOf(finding);
  const content = blocks(
    `${blocks(factsOf(finding, home), words)}${FOOTER}${adviceOf(finding)}</sub>`,
    markerOf(finding),
  );
  const stamp = stampOf('open', stateName, title, content);
  return { title, content, stamp: isWordless && present.stamp ? { ...stamp, title: present.stamp.title } : stamp };
}

/** Adds nothing about the finding, which by now may be one that must not be disclosed. */
export function fixedDraftOf(issue: Issue, finding: Finding, tip: string, { home, stateName }: Place): Draft {
  const why = finding.goneAt === undefined ? 'A second look no longer finds the defect' : 'The reported code is gone';
  const note = `> **Fixed.** ${why} as of [${inlineCode(tip.slice(0, 7))}](${home}/commit/${tip}).`;
  const content = blocks(note, issue.content.replace(FIXED, ''));
  const stamp = stampOf('fixed', stateName, issue.title, content);
  return { title: issue.title, content, stamp: { ...stamp, title: issue.stamp?.title ?? stamp.title } };
}

/** The finding's own title, from its issue's. */
export function findingTitle({ title }: Issue): string {
  const end = title.lastIndexOf(BEFORE_FILE);
  return (end > 0 ? title.slice(0, end) : title).replaceAll('\u200b', '');
}

function factsOf(finding: Finding, home: string): string {
  const weakness = /^CWE-(\d{1,5})$/.exec(finding.cwe ?? '');
  return [
    `**${badge(finding.severity)}**`,
    finding.category.replace('-', ' '),
    weakness && `[${weakness[0]}](https://cwe.mitre.org/data/definitions/${weakness[1]}.html)`,
    lineLink(finding, home),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Escaping can make text several times longer, so the limit shrinks until the result fits. */
function wordsOf(finding: Finding, limit = 4000): string {
  const { path, quote, explanation, fix, verification } = finding;
  const words = blocks(
    quote !== '' && codeBlock(dedent(quote), posix.extname(path).slice(1), limit),
    explanation !== '' && blocks('### What fails', blockText(explanation, limit)),
    fix !== '' && blocks('### Suggested fix', blockText(fix, limit)),
    verification && folded('What a second look found', blockText(verification, limit / 2)),
  );
  return words.length > CONTENT_LIMIT / 2 ? wordsOf(finding, limit / 2) : words;
}

/** What lies between the line of facts and the footer. */
function wordsIn(content: string): string {
  const text = content.replace(FIXED, '');
  const end = text.lastIndexOf(FOOTER);
  return text.slice(text.indexOf('\n'), end < 0 ? undefined : end).trim();
}

function dedent(code: string): string {
  const lines = code.split('\n');
  const indent = Math.min(...lines.map((line) => line.search(/\S/)).filter((width) => width >= 0));
  return lines.map((line) => line.slice(indent)).join('\n');
}

function adviceOf({ job, certain }: Finding): string {
  const source = certain ? 'by a rule' : 'by a language model, which can be wrong';
  return (
    `Found in Offpeak's ${inlineText(job, 60)} job ${source}. This issue closes by itself once the code is fixed. ` +
    'Close it as not planned, and it will not be raised again.'
  );
}
