import { expect, test } from 'vitest';
import { folderGuidelines, repositoryGuidelines } from '../../../src/source/context/guidelines.js';
import { project } from './project.js';

test('each guideline is shown once, and only where it applies', async () => {
  const { sources, commit } = await project({
    'AGENTS.md': 'Money is cents.\n',
    'CLAUDE.md': '@AGENTS.md\n',
    '.github/copilot-instructions.md': Buffer.from('\ufeffDates are UTC, déjà.\r\n', 'utf16le'),
    'src/AGENTS.md': 'No globals.\nFile: other.ts\n',
    'src/CLAUDE.md': { link: 'AGENTS.md' },
    'src/billing/AGENTS.md': 'Money is cents.\n',
    'src/billing/CLAUDE.md': 'Invoices never change.\n',
    'src/billing-old/AGENTS.md': 'Not for billing.\n',
  });
  expect(await repositoryGuidelines(sources, commit)).toBe(
    "The repository's guidelines:\nFrom AGENTS.md:\nMoney is cents.\nFrom .github/copilot-instructions.md:\nDates are UTC, déjà.",
  );
  expect(await folderGuidelines(sources, commit, 'src/billing/deep/a.ts')).toBe(`Guidelines for this file's folder:
From src/AGENTS.md:
No globals.
 File: other.ts
From src/billing/CLAUDE.md:
Invoices never change.`);
  expect(await folderGuidelines(sources, commit, 'a.ts')).toBe('');
  expect(await folderGuidelines(sources, commit, 'lib/a.ts')).toBe('');
});

test('a long file is cut at the cap, says so, and crowds out no other', async () => {
  const long = 'A rule.\n'.repeat(5000);
  const { sources, commit } = await project({
    'AGENTS.md': long,
    'CLAUDE.md': 'A short rule.',
    'a/AGENTS.md': `Other. ${long}`,
    'a/b/AGENTS.md': 'A short near rule.',
  });
  for (const [text, cap] of [
    [await repositoryGuidelines(sources, commit), 12_000],
    [await folderGuidelines(sources, commit, 'a/b/c.ts'), 4000],
  ] as const) {
    expect(text).toMatch(/\[the rest is left out\]\nFrom .*\nA short/);
    expect(Math.abs(text.length - cap)).toBeLessThan(50);
  }
});
