import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readDefects } from '../../bench/quality/set.mjs';
import { scratchFolder, writeFiles } from '../support/git.js';
import { startServer } from '../support/http.js';
import { providerStandIns } from '../support/providers.js';

const SET = {
  'buggy/half.js': 'const half = (value) => value / 3;\nexport default half;\n',
  'fixed/half.js': 'const half = (value) => value / 2;\nexport default half;\n',
  'buggy/first.py': 'def first(items):\n    return items[1]\n',
  'fixed/first.py': 'def first(items):\n    return items[0]\n',
};

function setOf(files) {
  const folder = scratchFolder();
  writeFiles(folder, files);
  return folder;
}

async function bench(args: string[], bugs = []) {
  const standIns = providerStandIns();
  standIns.model.bugs = bugs;
  const server = await startServer([standIns.endBatches, ...standIns.services]);
  onTestFinished(server.close);
  const env = {
    PATH: process.env.PATH,
    TMPDIR: scratchFolder(),
    ...standIns.env(server.origin, 'anthropic', 'openai'),
  };
  const result = await promisify(execFile)(process.execPath, ['bench/quality/run.mjs', ...args], { env }).catch(
    (failure) => failure,
  );
  return { ...result, model: standIns.model };
}

describe('the quality benchmark', () => {
  it('scores one first round with and without the second, which another provider may give', async () => {
    const set = setOf({ ...SET, 'context/other.js': 'export const other = 1;\n' });
    const { stdout, model } = await bench(
      ['--set', set, '--verify-model', 'gpt-6.2-sol'],
      [
        { path: 'half.js', quote: 'value / 3', title: 'Divides by three' },
        { path: 'half.js', quote: 'export default half', title: 'A false alarm', verdict: 'rejected' },
        { path: 'first.py', quote: 'items[1]', title: 'Takes the second', verdict: 'unsure' },
      ],
    );
    const cost = (text: string) => Number(/\$([\d.]+)/.exec(text)[1]);
    const [without, verified] = stdout.split('\n').slice(3, 5);
    expect(without).toMatch(/^Without the second round +4 +2 +0 +50% +100% /);
    expect(verified).toMatch(/^With the second round +1 +1 +1 +100% +50% /);
    expect(stdout).toMatch(/wrong: fixed\/half.js:2 A false alarm[\s\S]*missed: first.py/);

    expect(model.paidPaths()).toEqual(['first.py', 'first.py', 'half.js', 'half.js']);
    expect(model.paid.filter(({ step }) => step === 'verify').map((one) => one.model)).toEqual(
      Array(4).fill('gpt-6.2-sol'),
    );
    expect(cost(verified)).toBeCloseTo(model.dollars, 3);
    model.paid = model.paid.filter(({ step }) => step === 'find');
    expect(cost(without)).toBeCloseTo(model.dollars, 3);
  });

  it('spends nothing on a set that holds a file which would not be reviewed', async () => {
    const set = setOf({ ...SET, 'buggy/notes.md': 'One.\n', 'fixed/notes.md': 'Two.\n' });
    const { code, stderr, model } = await bench(['--set', set]);
    expect([code, model.paid]).toEqual([1, []]);
    expect(stderr).toMatch(/^Error: notes.md would not be reviewed/);
  });
});

describe('a set', () => {
  it('has its defects where the labels say, or else where the fix is', () => {
    const added = { 'buggy/a.js': 'one();\r\ntwo();\r\n', 'fixed/a.js': 'one();\nguard();\ntwo();\n' };
    const defects = readDefects(setOf({ ...SET, ...added, 'labels.json': '{ "half.js": { "lines": [2] } }' }));
    expect(Object.fromEntries(defects)).toEqual({ 'a.js': [1, 2], 'first.py': [2], 'half.js': [2] });
    expect(readDefects('bench/quality/set').size).toBe(12);
  });

  it.each([
    [{}, /buggy has no files/],
    [{ ...SET, 'fixed/lone.js': 'one();\n' }, /lone.js must be in both/],
    [{ ...SET, 'fixed/half.js': SET['buggy/half.js'] }, /half.js is the same/],
    [{ ...SET, 'labels.json': '{ "half.js": 1 }' }, /labels.json must be JSON of the form/],
  ])('is refused with its fault named: %#', (files, message) => {
    expect(() => readDefects(setOf(files))).toThrow(message);
  });
});
