import { posix } from 'node:path';
import { visitStrings } from './json-strings.js';
import { leadsToLicense } from './manifests.js';

/** An installed package, at the line that opens its entry: unlike its `license` line, that one is like no other. */
export interface Dependency {
  name: string;
  line: number;
  choices: string[];
}

const FOLDER = 'node_modules/';

export function isLockFile(path: string): boolean {
  return ['package-lock.json', 'npm-shrinkwrap.json'].includes(posix.basename(path));
}

/** The packages whose licence an npm lock file records. The project's own are judged by their manifests. */
export function dependenciesIn(text: string): Dependency[] {
  const dependencies = new Map<string, Dependency>();
  visitStrings(text, (way, value) => {
    const [section, entry] = way;
    if (section?.key !== 'packages' || !entry?.key.includes(FOLDER) || !leadsToLicense(way, 2)) return;
    const name = entry.key.slice(entry.key.lastIndexOf(FOLDER) + FOLDER.length);
    const dependency = dependencies.get(entry.key) ?? { name, line: entry.line, choices: [] };
    if (value.trim() !== '') dependency.choices.push(value.trim());
    dependencies.set(entry.key, dependency);
  });
  return [...dependencies.values()].filter(({ choices }) => choices.length > 0);
}
