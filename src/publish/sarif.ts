import { DEFAULT_STATE_NAME } from '../config/settings.js';
import { type Finding, SEVERITIES, type Severity } from '../findings/finding.js';
import { encodePath, titleText } from './markdown.js';

export const TOOL = 'Offpeak';

/** GitHub turns the score back into these four names, and reads it from a rule, never from a result. */
const GRADES = {
  critical: { level: 'error', score: '9.5' },
  high: { level: 'error', score: '8.0' },
  medium: { level: 'warning', score: '5.5' },
  low: { level: 'note', score: '2.0' },
} as const;

/** A SARIF 2.1.0 log. It holds no time and no commit, so the same findings always give the same log. */
export function toSarif(findings: Finding[], stateName: string): object {
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: TOOL, rules: SEVERITIES.map(ruleOf) } },
        // GitHub takes the category from before the last slash.
        automationDetails: { id: `${categoryOf(stateName)}/` },
        results: findings.map(resultOf),
      },
    ],
  };
}

export function categoryOf(stateName: string): string {
  return stateName === DEFAULT_STATE_NAME ? 'offpeak' : `offpeak-${stateName}`;
}

/** No rule is named after anything that a model writes, since a new rule means a new alert. */
function ruleId(severity: Severity): string {
  return `offpeak/security-${severity}`;
}

function ruleOf(severity: Severity): object {
  const { level, score } = GRADES[severity];
  return {
    id: ruleId(severity),
    shortDescription: { text: `Security finding of ${severity} severity` },
    fullDescription: { text: `A weakness or a leaked secret of ${severity} severity, found by Offpeak.` },
    help: {
      text: "The alert's message says what can go wrong and how to fix it. Most findings come from a language model, so check it against the code first.",
    },
    defaultConfiguration: { level },
    properties: { tags: ['security'], 'security-severity': score },
  };
}

function resultOf(finding: Finding): object {
  const { id, job, path, line, severity, cwe } = finding;
  return {
    ruleId: ruleId(severity),
    ruleIndex: SEVERITIES.indexOf(severity),
    level: GRADES[severity].level,
    message: { text: messageOf(finding) },
    locations: [{ physicalLocation: { artifactLocation: { uri: encodePath(path) }, region: { startLine: line } } }],
    // The only fingerprint that GitHub reads. The id outlasts moved lines and new wording.
    partialFingerprints: { primaryLocationLineHash: `${id}:1` },
    properties: { job, ...(cwe && { cwe }) },
  };
}

function messageOf({ status, title, cwe, explanation, fix }: Finding): string {
  const heading = `${status === 'unsure' ? 'Unsure: ' : ''}${title || 'Security finding'}${cwe ? ` (${cwe})` : ''}`;
  const paragraphs = [heading, explanation, fix && `Fix: ${fix}`].filter(Boolean).map((text) => titleText(text, 1500));
  // In a SARIF message, brackets make a link and braces a placeholder.
  return paragraphs
    .join('\n\n')
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&');
}
