import { parseJson } from '../basics/json.js';
import { clip, oneLine } from '../basics/plain-text.js';
import type { Book } from './book.js';
import { type Finding, findingSchema } from './finding.js';
import { dismiss } from './life-cycle.js';

const MARKER = /<!-- offpeak:finding ([0-9a-f]{8,40}) ([A-Za-z0-9+/]{1,16000}={0,2}) -->/g;

const factsSchema = findingSchema.pick({
  job: true,
  path: true,
  line: true,
  commit: true,
  severity: true,
  category: true,
  security: true,
  cwe: true,
  certain: true,
  place: true,
  scope: true,
});

/** Anyone who can edit the issue can edit its marker, and the path is handed to git and shown in links. */
const markedSchema = factsSchema.refine(
  ({ job, path, cwe = 'CWE-1' }) =>
    job.length <= 100 &&
    /^CWE-\d{1,5}$/.test(cwe) &&
    !path.includes('\0') &&
    path.split('/').every((part) => !['', '.', '..'].includes(part)),
);

export interface MarkedIssue {
  number: number;
  body: string;
  /** Without anything that the publisher put around the finding's title. */
  title: string;
  state: string;
  stateReason?: string | null;
  closedByPerson: boolean;
}

/** The hidden comment in a finding's issue. Base64 has no character that could end a comment. */
export function markerOf(finding: Finding): string {
  const facts = Buffer.from(JSON.stringify(factsSchema.parse(finding))).toString('base64');
  return `<!-- offpeak:finding ${finding.id} ${facts} -->`;
}

/** Only the last marker counts: an earlier one may be part of the quoted code or of the model's words. */
function lastMarker(body: string): { id: string; facts: string } | undefined {
  const [, id, facts] = [...body.matchAll(MARKER)].at(-1) ?? [];
  return id && facts ? { id, facts } : undefined;
}

/** The id of the finding that an issue is about. */
export function markedId(body: string): string | undefined {
  return lastMarker(body)?.id;
}

/** Recovers from an issue what lost state knew. Returns its finding, or nothing if it has no valid marker. */
export function restore(book: Book, issue: MarkedIssue, now: number): Finding | undefined {
  const marker = lastMarker(issue.body);
  if (!marker) return undefined;
  const closed = issue.state === 'closed';
  const dismissal = issue.stateReason === 'not_planned' ? 'not-planned' : 'closed';
  const known = book.findings.find(({ id }) => id === marker.id);
  if (known) {
    known.issue ??= issue.number;
    if (known.issue === issue.number && closed && issue.closedByPerson) dismiss(book, known.id, dismissal, now);
    return known;
  }

  const facts = markedSchema.safeParse(parseJson(Buffer.from(marker.facts, 'base64').toString())).data;
  if (!facts) return undefined;
  const finding: Finding = {
    ...facts,
    id: marker.id,
    status: 'open',
    title: clip(oneLine(issue.title), 256),
    quote: '',
    explanation: '',
    fix: '',
    issue: issue.number,
    changedAt: now,
  };
  if (closed && issue.closedByPerson) {
    finding.status = 'dismissed';
    finding.dismissal = dismissal;
  } else if (closed) {
    finding.status = 'fixed';
    delete finding.scope;
  }
  book.findings.push(finding);
  book.unchecked = true;
  return finding;
}
