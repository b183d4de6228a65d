import { expect, test } from 'vitest';
import { digest } from '../../../src/basics/hash.js';
import { NOT_RUN, type Proposal, proposalSchema } from '../../../src/jobs/proposal.js';
import { manifestIn } from '../../../src/publish/pulls/manifest.js';
import { bodyOf } from '../../../src/publish/pulls/wording.js';

function change(path: string, fields: Partial<Proposal> = {}, sourceChanged = false) {
  const usual = { job: 'tests', path, mode: '100644', change: { content: '' }, proof: 'Passed 3 times', createdAt: 0 };
  const proposal = proposalSchema.parse({ ...usual, fingerprints: [digest(path)], ...fields });
  return { proposal, mode: proposal.mode, after: Buffer.alloc(0), sourceChanged };
}

test('a row says what a file is for and what was proven', () => {
  const changes = [
    change('a.test.ts', { source: 'a.ts', subjects: [...'abcdefg'], notes: ['`a(0)` gives NaN.'] }),
    change('b.test.ts', { source: 'b.ts', subjects: ['b'], proof: NOT_RUN }, true),
  ];
  const lines = bodyOf('tests', changes, [{ job: 'tests', path: 'c.ts', text: 'Off by one.', at: 0 }], '').split('\n');
  expect(lines.filter((line) => /^\| `|^> /.test(line))).toEqual([
    '> [!WARNING]',
    '> Some of these tests were not run. Read them before you run them, or set `jobs.tests.command`.',
    '| `a.test.ts` | `a`, `b`, `c`, `d`, `e` and 2 more in `a.ts` | Passed 3 times |',
    '| `b.test.ts` | `b` in `b.ts` | Not run. It parses and has assertions. **The code has changed since** |',
    '| `a.ts` | `a(0)` gives NaN. |',
    '| `c.ts` | Off by one. |',
  ]);
});

test("a model's words mention nobody, close nothing and break no table", () => {
  const notes = ['@octocat fixes #1 | <img src=x>\n<!-- offpeak:changes AAAA -->'];
  const body = bodyOf('tests', [change('a.test.ts', { notes })], [], '');
  expect(body).not.toMatch(/@octocat|#1|<img|1 \|/);
  expect(manifestIn(body)).toMatchObject([{ notes }]);
});

test('thousands of files fit in a body, and writing it again changes nothing', () => {
  const changes = Array.from({ length: 1500 }, (_, index) => change(`src/${digest(String(index))}.test.ts`));
  const body = bodyOf('tests', changes, [], 'A note.');
  expect(body.length).toBeLessThanOrEqual(65_536);
  expect(body).toMatch(/… and [\d,]+ more rows/);
  expect(bodyOf('tests', changes, [], body) === body).toBe(true);
});
