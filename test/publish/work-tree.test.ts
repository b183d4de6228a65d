import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Proposal, proposalsSchema } from '../../src/jobs/proposal.js';
import { applyProposals, writePatch } from '../../src/publish/work-tree.js';
import { type FileContent, scratchFolder, writeFiles } from '../support/git.js';
import { proposalBench } from '../support/proposal-bench.js';

/** Proposes the contents `after` for a repository that holds `before`. */
async function setUp(before: Record<string, FileContent>, after: Record<string, string | Buffer>) {
  const { repo, sources } = proposalBench('docs', {}, before);
  const open = Object.entries(after).map(
    ([path, content]): Proposal => ({
      job: 'docs',
      path,
      mode: '100644',
      base: path in before ? repo.git(['rev-parse', `HEAD:${path}`]) : undefined,
      change: { content: Buffer.from(content).toString('base64') },
      proof: '',
      notes: [],
      fingerprints: [],
      createdAt: 0,
    }),
  );
  const read = (path: string) => readFileSync(join(repo.root, path));
  return { repo, sources, read, proposals: proposalsSchema.parse({ open }) };
}

const FORMS: Record<string, [FileContent | undefined, string | Buffer]> = {
  'crlf.ts': ['\ufeffa\r\nb\r\n', '\ufeff// c\r\na\r\nb\r\n'],
  'open-ended.ts': ['a\nb', 'a\n// c\nb'],
  'latin.ts': [Buffer.from('é\x85\n', 'latin1'), Buffer.from('// à\né\x85\n', 'latin1')],
  'utf16.ts': [Buffer.from('\ufeffa\n', 'utf16le'), Buffer.from(`\ufeff// ${[...Array(99).keys()]}\na\n`, 'utf16le')],
  'run.ts': [{ executable: 'a\n' }, '// c\na\n'],
  'new/a "é" b.ts': [undefined, 'new\n'],
  'new/empty.ts': [undefined, ''],
};

test.each(['--apply', '--patch'])('%s gives the proposed bytes and keeps the mode', async (flag) => {
  const column = (index: number) =>
    Object.fromEntries(
      Object.entries(FORMS).flatMap(([path, row]) => (row[index] === undefined ? [] : [[path, row[index]]])),
    );
  const { repo, sources, read, proposals } = await setUp(column(0), column(1));
  if (flag === '--patch') {
    const file = join(scratchFolder(), 'out/changes.patch');
    expect(await writePatch(proposals, await sources(), file)).toEqual({ files: [file], warnings: [] });
    expect(repo.git(['status', '--porcelain'])).toBe('');
    repo.git(['apply', file]);
  } else {
    expect(await applyProposals(proposals, await sources())).toEqual({
      files: Object.keys(FORMS).sort(),
      warnings: [],
    });
    expect(await applyProposals(proposals, await sources())).toEqual({ files: [], warnings: [] });
  }
  for (const [path, [, after]] of Object.entries(FORMS)) expect(read(path), path).toEqual(Buffer.from(after));
  expect(statSync(join(repo.root, 'run.ts')).mode & 0o100).toBe(0o100);
});

test('--apply leaves alone what a person has edited, deleted, added, linked or committed', async () => {
  const before = { 'edited.ts': 'a\n', 'deleted.ts': 'a\n', 'committed.ts': 'a\n' };
  const paths = [...Object.keys(before), 'added.ts', 'link/a.ts', '.github/a.ts'];
  const { repo, sources, read, proposals } = await setUp(
    before,
    Object.fromEntries(paths.map((path) => [path, 'ours\n'])),
  );
  const outside = scratchFolder();
  repo.commit({ 'committed.ts': 'theirs' });
  writeFiles(repo.root, { 'edited.ts': 'theirs', 'deleted.ts': null, 'added.ts': 'theirs', link: { link: outside } });
  const { files, warnings } = await applyProposals(proposals, await sources());
  expect([files, warnings.length, readdirSync(outside)]).toEqual([[], paths.length, []]);
  expect(['edited.ts', 'added.ts', 'committed.ts'].map((path) => String(read(path)))).toEqual(Array(3).fill('theirs'));
  expect(['deleted.ts', '.github'].filter((path) => existsSync(join(repo.root, path)))).toEqual([]);
});

test('--apply follows a checkout that has CRLF line ends', async () => {
  const { repo, sources, read, proposals } = await setUp({ 'a.ts': 'a\n' }, { 'a.ts': '// c\na\n' });
  writeFiles(repo.root, { 'a.ts': 'a\r\n' });
  await applyProposals(proposals, await sources());
  expect(String(read('a.ts'))).toBe('// c\r\na\r\n');
});

test('a patch that cannot be written says so', async () => {
  const { repo, sources, proposals } = await setUp({ 'a.ts': 'a\n' }, { 'a.ts': 'b\n' });
  await expect(writePatch(proposals, await sources(), repo.root)).rejects.toMatchObject({ code: 'output-failed' });
});
