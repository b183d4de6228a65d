import { posix } from 'node:path';
import { lineAt } from '../../source/context/modules/skim.js';
import { type Step, visitStrings } from './json-strings.js';

/** What a file says its licence is. Several `choices` mean that any one of them may be taken. */
export interface Statement {
  line: number;
  /** The line of the last choice. */
  end: number;
  choices: string[];
}

type Entry = { line: number; value: string };
type Reader = (text: string) => Entry[];

const QUOTED = /"([^"\n]*)"|'([^'\n]*)'/g;
const OWN_SECTIONS = /^\[(?:package|workspace\.package|project|tool\.poetry|metadata)\]/;
const SECTION_KEY = /^license(?:\.text)?\s*=\s*(?:\{\s*text\s*=\s*)?(?:"([^"]+)"|'([^']+)'|([^\s"'{].*))/;
const CLASSIFIER = /^["']?License :: (?:OSI Approved :: )?([^"']+)/;
const ASSIGNED =
  /(?:^|[\s.(,])licen[cs]es?[ \t]*[=:][ \t]*(%w[[(][^\])]{0,500}|\[[^\]]{0,500}|\{[^}]{0,500}|["'].{0,500})/m;

const READERS: [RegExp, Reader][] = [
  [/^(?:package|composer|bower|deno|jsr|vcpkg)\.json$/, readJson],
  [/^(?:Cargo\.toml|pyproject\.toml|setup\.cfg)$/, readSections],
  [/^pom\.xml$|\.pom$/, readPom],
  [/\.(?:gemspec|podspec)$|^(?:setup\.py|mix\.exs)$/, readAssignment],
  [/\.(?:[cf]sproj|vbproj|nuspec)$|^Directory\.Build\.props$/, readNuGet],
];

export function isManifest(path: string): boolean {
  return readerFor(path) !== undefined;
}

/** The licence that a package's manifest declares, if the file is one and does. */
export function manifestStatement(path: string, text: string): Statement | undefined {
  const entries = readerFor(path)?.(text).filter(({ value }) => value.trim() !== '') ?? [];
  const [first] = entries;
  return (
    first && { line: first.line, end: entries.at(-1)?.line ?? 0, choices: entries.map(({ value }) => value.trim()) }
  );
}

/** Whether the way, from `depth` on, leads to a licence: `license`, or one of npm's older lists and objects. */
export function leadsToLicense(way: readonly Step[], depth: number): boolean {
  const key = way[depth]?.key;
  if ((key !== 'license' && key !== 'licenses') || way.length > depth + 3) return false;
  return way.slice(depth + 1).every((step) => step.key === '' || step.key === 'type');
}

function readerFor(path: string): Reader | undefined {
  const name = posix.basename(path);
  return READERS.find(([pattern]) => pattern.test(name))?.[1];
}

function readJson(text: string): Entry[] {
  const entries: Entry[] = [];
  visitStrings(text, (way, value, line) => {
    if (leadsToLicense(way, 0)) entries.push({ line, value });
  });
  return entries;
}

/** TOML and INI. Python's classifiers count only where no licence is named outright. */
function readSections(text: string): Entry[] {
  const classifiers: Entry[] = [];
  let isOwn = false;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (/^\[\[?\w/.test(line)) isOwn = OWN_SECTIONS.test(line);
    const value = isOwn ? SECTION_KEY.exec(line)?.slice(1).join('') : undefined;
    if (value) return [{ line: index + 1, value }];
    const classifier = isOwn ? CLASSIFIER.exec(line)?.[1] : undefined;
    if (classifier && classifier !== 'OSI Approved') classifiers.push({ line: index + 1, value: classifier });
  }
  return classifiers;
}

function readPom(text: string): Entry[] {
  const xml = withoutXmlComments(text);
  const [start, end] = [xml.indexOf('<licenses>'), xml.indexOf('</licenses>')];
  const names = start < 0 ? [] : [...xml.slice(start, Math.min(end, start + 10_000)).matchAll(/<name>([^<]*)</g)];
  return names.map(({ 1: value = '', index }) => ({ line: lineAt(xml, start + index), value }));
}

function readNuGet(text: string): Entry[] {
  const xml = withoutXmlComments(text);
  const match = /<(?:PackageLicenseExpression|license type="expression")>([^<$]*)</.exec(xml);
  return match ? [{ line: lineAt(xml, match.index), value: match[1] ?? '' }] : [];
}

/** Manifests that are programs: `spec.license = 'MIT'`, `licenses = %w[MIT Ruby]`, `license="MIT",`. */
function readAssignment(text: string): Entry[] {
  const code = text.replace(/^[ \t]*#.*/gm, '');
  const match = ASSIGNED.exec(code);
  if (!match) return [];
  const [whole, value = ''] = match;
  const quoted = Array.from(value.matchAll(QUOTED), ([, double, single]) => double ?? single ?? '');
  const values = value.startsWith('%w')
    ? value.slice(3).split(/\s+/)
    : quoted.slice(0, value[0] === '[' ? undefined : 1);
  const line = lineAt(code, match.index + whole.length - value.length);
  return values.map((name) => ({ line, value: name }));
}

function withoutXmlComments(text: string): string {
  return text.replace(/<!--.*?(?:-->|$)/gs, (comment) => comment.replace(/[^\n]+/g, ''));
}
