import { describe, expect, it } from 'vitest';
import { bookSchema } from '../../../src/findings/book.js';
import { markerOf } from '../../../src/findings/marker.js';
import { checkAgainstTip } from '../../../src/jobs/review/tip.js';
import { afterFirstNight, BUGGY, FIXED, GUARDED, OTHER, PATH } from './nights.js';

async function after(files, options = {}) {
  const { world, first } = await afterFirstNight();
  const tip = world.push(files, options);
  await world.checkTip();
  return { first, tip, book: world.records.book, finding: world.records.book.findings[0] };
}

describe('checkAgainstTip', () => {
  it.each([
    ['another file changes', { 'src/other.ts': OTHER }],
    ['a like line is added below', { [PATH]: BUGGY + BUGGY.replace('mean', 'copy') }],
    [
      'it is reformatted',
      { [PATH]: BUGGY.replace('reduce(', 'reduce(\n').replaceAll('\n', '\r\n').replaceAll(';', '') },
    ],
  ])('changes nothing that an issue shows when %s', async (_, files) => {
    const { first, finding } = await after(files);
    expect({ ...finding, seen: undefined }).toEqual({ ...first, seen: undefined });
    expect(markerOf(finding)).toBe(markerOf(first));
  });

  it.each([
    ['its line moves', { [PATH]: OTHER + BUGGY }, {}, PATH, 5],
    ['its file is renamed', { [PATH]: null, 'lib/é x.ts': BUGGY }, {}, 'lib/é x.ts', 2],
    ['its file is renamed past recognition', { [PATH]: null, 'lib/x.ts': OTHER.repeat(9) + BUGGY }, {}, 'lib/x.ts', 29],
    ['its function moves to another file', { [PATH]: OTHER, 'lib/x.ts': `\n${BUGGY.slice(7)}` }, {}, 'lib/x.ts', 3],
    ['a force push takes its commit', { 'src/other.ts': OTHER }, { amend: true }, PATH, 2],
    ['a force push renames its file', { [PATH]: null, 'lib/x.ts': BUGGY }, { amend: true }, 'lib/x.ts', 2],
    ['its file grows past a megabyte', { [PATH]: `// ${'long '.repeat(220_000)}\n${BUGGY}` }, {}, PATH, 3],
  ])('moves the link when %s', async (_, files, options, path, line) => {
    const { first, tip, finding } = await after(files, options);
    expect(finding).toMatchObject({ id: first.id, status: 'open', path, line, commit: tip });
  });

  it.each([
    ['mended', { [PATH]: FIXED }, {}],
    ['emptied, with a guarded copy elsewhere', { [PATH]: OTHER, 'lib/x.ts': GUARDED }, {}],
    ['deleted', { [PATH]: null }, {}],
    ['deleted by a force push', { [PATH]: null }, { amend: true }],
    ['replaced by a link', { [PATH]: { link: '../README.md' } }, {}],
  ])('closes a finding whose file is %s', async (_, files, options) => {
    expect((await after(files, options)).book).toMatchObject({ fixed: 1, findings: [{ status: 'fixed' }] });
  });

  it("does not hand a deleted file's finding to an old file with like code", async () => {
    const { world } = await afterFirstNight();
    world.push({ [PATH]: `\n${BUGGY}`, 'src/copy.ts': BUGGY });
    await world.checkTip();
    world.push({ [PATH]: null });
    await world.checkTip();
    expect(world.open()).toEqual([]);
  });

  it('does not touch the repository when the tip has not moved or there is no finding', async () => {
    const { tip, book } = await after({ 'src/other.ts': OTHER });
    for (const quiet of [book, bookSchema.parse({})]) {
      const before = structuredClone(quiet);
      await checkAgainstTip(quiet, undefined, tip, 0);
      expect(quiet).toEqual(before);
    }
  });
});
