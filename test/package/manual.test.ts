// Holds the manual to the product. The pages on own jobs, the library and providers also have tests that run them.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { ERROR_KINDS } from '../../src/basics/errors.js';
import { inputsAt, type Place } from '../../src/config/inputs.js';
import { settingsFrom } from '../support/settings.js';
import { workflowErrors } from '../support/workflows.js';

const read = (path: string) => readFileSync(path, 'utf8');
const DOCS = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []));
const PAGES = ['README.md', 'CONTRIBUTING.md', 'SECURITY.md', 'bench/quality/README.md', ...DOCS];
const FENCE = /^```(\w*)\n([\s\S]*?)^```$/gm;

const blocksOf = (page: string) => Array.from(read(page).matchAll(FENCE), ([, language, code]) => ({ language, code }));
const headingsOf = (page: string) =>
  read(page)
    .replace(FENCE, '')
    .match(/(?<=^#+ ).*/gm) ?? [];
const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

function checkShell(code: string) {
  execFileSync('sh', ['-n'], { input: code });
  for (const [, command, rest] of code.matchAll(/\boffpeak (plan|submit|collect|run|status|cancel)\b([^#\n]*)/g)) {
    const known = ['--json', ...inputsAt(command as Place).map(([name]) => `--${name}`)];
    expect(known).toEqual(expect.arrayContaining(rest.match(/--[\w-]+/g) ?? []));
  }
}

async function checkYaml(code: string) {
  const value = parse(code);
  if ('on' in value) expect(await workflowErrors(code)).toEqual([]);
  else settingsFrom(value);
}

const CHECKS: Record<string, (code: string) => unknown> = {
  sh: checkShell,
  yaml: checkYaml,
  json: JSON.parse,
  js: (code) => transformSync(code, { loader: 'js' }),
  ts: (code) => transformSync(code, { loader: 'ts' }),
  text: () => {},
};

describe.each(PAGES)('%s', (page) => {
  test('every example parses, and uses only keys, flags and scripts that exist', async () => {
    for (const { language, code } of blocksOf(page)) {
      expect(Object.keys(CHECKS)).toContain(language);
      await CHECKS[language](code);
    }
    const scripts = Object.keys(JSON.parse(read('package.json')).scripts);
    expect(scripts).toEqual(expect.arrayContaining(read(page).match(/(?<=npm run )[\w:]+/g) ?? []));
  });

  test('every link within the repository leads somewhere', () => {
    const links =
      read(page)
        .replace(FENCE, '')
        .match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
    const broken = links.filter((link) => {
      const [path, anchor] = link.split('#');
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor && !headingsOf(target).map(anchorOf).includes(anchor));
    });
    expect(broken).toEqual([]);
  });
});

test('the README lists every page', () => {
  expect(DOCS.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test('the README has the same workflow as the one to copy', () => {
  const [short, full] = [blocksOf('README.md')[1].code, read('workflows/nightly.yml')].map((code) => parse(code));
  expect(full).toMatchObject(short);
});

test('troubleshooting has a section for each error code', () => {
  expect(read('docs/troubleshooting.md').match(/(?<=^### ).*/gm)).toEqual(Object.keys(ERROR_KINDS));
});
