import { posix } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../basics/json.js';
import type { TestsSettings } from '../../config/settings.js';
import { foldersAbove } from '../../source/context/lookup.js';
import type { SourceFile, Sources } from '../../source/repository.js';

export type Framework = NonNullable<TestsSettings['framework']>;
export type Family = 'js' | 'python' | 'go';

export const FAMILIES: Record<Framework, Family> = {
  vitest: 'js',
  jest: 'js',
  'node:test': 'js',
  pytest: 'python',
  go: 'go',
};

export const MANIFESTS: Record<Family, string[]> = {
  js: ['package.json'],
  python: ['pyproject.toml', 'setup.py', 'setup.cfg', 'pytest.ini', 'requirements.txt'],
  go: ['go.mod'],
};

/** How a JavaScript test runner shows in scripts and dependencies. */
const RUNNERS: [Framework | 'other', RegExp][] = [
  ['vitest', /\bvitest\b/],
  ['jest', /\b(?:jest|react-scripts)\b(?!-)/],
  ['node:test', /\s--test(?![\w-])/],
  ['other', /(?:^|\s)(?:mocha|ava|jasmine|karma|tape?|uvu|qunit|(?:bun|deno) test)(?!\S)/],
];

const names = z.record(z.string(), z.string()).catch({});
const packageSchema = z.object({
  type: z.string().catch(''),
  scripts: names,
  dependencies: names,
  devDependencies: names,
});

/** The package that a file belongs to. */
export interface Package {
  family: Family;
  /** `''` at the repository's root. */
  folder: string;
  /** `other`: a runner that Offpeak writes no tests for. Absent when nothing says which. */
  framework?: Framework | 'other';
  isModule: boolean;
  /** What it, and the workspace around it, say must be installed. */
  dependencies: string[];
}

export function familyOf(path: string): Family | undefined {
  if (/\.[cm]?[jt]sx?$/.test(path)) return 'js';
  if (path.endsWith('.py')) return 'python';
  return path.endsWith('.go') ? 'go' : undefined;
}

/** The nearest manifest decides; what it leaves open, the workspace around it does. */
export async function packageOf(
  sources: Sources,
  file: SourceFile,
  family: Family,
  chosen?: Framework,
): Promise<Package> {
  const found: Package[] = [];
  let configured: Framework | undefined;
  for (const folder of foldersAbove(file.path)) {
    const present = (await sources.repository.folder(file.commit, folder)).map(({ path }) => posix.basename(path));
    configured ??= (['vitest', 'jest'] as const).find((runner) =>
      present.some((name) => name.startsWith(`${runner}.config.`)),
    );
    const manifests = MANIFESTS[family].filter((name) => present.includes(name));
    if (manifests.length === 0) continue;
    const texts = await Promise.all(manifests.map((name) => sources.at(file.commit, posix.join(folder, name))));
    const text = texts.map((manifest) => manifest?.text).join('\n');
    found.push({ family, folder, ...(family === 'js' ? fromPackageJson(text, configured) : fromWords(text)) });
  }
  const detected = found.find(({ framework }) => framework)?.framework ?? configured;
  const forJs = chosen && FAMILIES[chosen] === 'js' ? chosen : detected;
  return {
    ...(found[0] ?? { family, folder: '', isModule: false }),
    framework: ({ js: forJs, python: 'pytest', go: 'go' } as const)[family],
    dependencies: found.flatMap(({ dependencies }) => dependencies),
  };
}

type Described = Omit<Package, 'family' | 'folder'>;

function fromPackageJson(text: string, configured: Framework | undefined): Described {
  const { type, scripts, dependencies, devDependencies } = packageSchema.parse({ ...Object(parseJson(text)) });
  const installed = Object.keys({ ...dependencies, ...devDependencies });
  const runnerIn = (words = ''): Package['framework'] => RUNNERS.find(([, pattern]) => pattern.test(words))?.[0];
  const framework =
    runnerIn(scripts.test) ??
    configured ??
    runnerIn(Object.values(scripts).join(' ')) ??
    runnerIn(installed.filter((name) => !name.includes('/') && !name.includes('-plugin-')).join(' '));
  return { framework, isModule: type === 'module', dependencies: installed };
}

/** Python's manifests have too many formats to parse, and every word is enough to recognise a missing module. */
function fromWords(text: string): Described {
  return { isModule: false, dependencies: [...new Set(text.toLowerCase().replaceAll('-', '_').match(/\w+/g))] };
}
