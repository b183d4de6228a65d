import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/basics/time.js';
import { bookSchema } from '../../src/findings/book.js';
import { readCode } from '../../src/findings/code.js';
import { followAll } from '../../src/findings/follow.js';
import { dismiss, openFindings, pruneBook, reopen } from '../../src/findings/life-cycle.js';
import { markedId, markerOf, restore } from '../../src/findings/marker.js';
import { recordReview } from '../../src/findings/record.js';

function version(text: string, path = 'a.ts') {
  return { path, commit: 'c'.repeat(40), blob: 'b'.repeat(40), code: readCode(text) };
}

function review(file, { job = 'review', line = 1, verdict = 'confirmed', severity = 'high' } = {}) {
  const security = job === 'security';
  const category = security ? 'security' : 'bug';
  const wording = {
    job,
    severity,
    category,
    security,
    title: `From ${job}`,
    explanation: 'It fails.',
    fix: 'Mend it.',
  };
  const sightings = [{ wording, span: { start: line, end: line }, judgement: { verdict, scope: 'abcd' } }];
  return { job, version: file, paths: [file.path], sightings, rechecks: new Map(), exhaustive: false };
}

function bookOf(...reviews) {
  const book = bookSchema.parse({});
  for (const one of reviews) recordReview(book, one, 0);
  return book;
}

describe('the book', () => {
  const file = version('first();\nsecond();\nthird();\n');

  it('lists the worst first, and the unsure after the sure', () => {
    const reports = [{ severity: 'low' }, { line: 2, verdict: 'unsure' }, { line: 3 }];
    expect(openFindings(bookOf(...reports.map((one) => review(file, one)))).map(({ line }) => line)).toEqual([3, 2, 1]);
  });

  it('lists the same findings in whatever order reviews are recorded', () => {
    const report = fc.record({
      job: fc.constantFrom('review', 'security'),
      line: fc.integer({ min: 1, max: 3 }),
      verdict: fc.constantFrom('confirmed', 'rejected', 'unsure'),
      severity: fc.constantFrom('critical', 'low'),
    });
    const listed = (reports) =>
      openFindings(bookOf(...reports.map((one) => review(file, one)))).map(
        ({ line, status, security, severity, title }) => ({ line, status, security, severity, title }),
      );
    fc.assert(
      fc.property(fc.uniqueArray(report, { selector: ({ job, line }) => job + line }), (reports) => {
        expect(listed(reports.toReversed())).toEqual(listed(reports));
      }),
      { seed: 31, numRuns: 300 },
    );
  });

  it('counts a dismissal once, and takes it back', () => {
    const book = bookOf(review(file));
    const [{ id }] = book.findings;
    for (const how of ['closed', 'not-planned']) dismiss(book, id, how, 1);
    expect([book.dismissed, openFindings(book)]).toEqual([1, []]);
    reopen(book, id, 2);
    expect([book.dismissed, openFindings(book).length]).toEqual([0, 1]);
  });

  it('does not grow with time, and never forgets a dismissal whose code is there', () => {
    const book = bookOf(review(version('kept();')));
    dismiss(book, book.findings[0].id, 'not-planned', 0);
    const sizes: number[] = [];
    for (let night = 1; night <= 365; night++) {
      const now = night * DAY;
      const tonight = version(`kept();\nfixed${night}();\nrejected${night}();\ndismissed${night}();\n`);
      for (const line of [2, 3, 4])
        recordReview(book, review(tonight, { line, verdict: line === 3 ? 'rejected' : 'confirmed' }), now);
      dismiss(book, book.findings.at(-1).id, 'closed', now);
      followAll(book, book.findings, tonight, now);
      pruneBook(book, now);
      sizes.push(JSON.stringify(book).length);
    }
    expect(sizes[364]).toBeLessThan(1.1 * sizes[29]);
    expect(book).toMatchObject({ fixed: 728, dismissed: 2 });
    expect(book.findings[0]).toMatchObject({ quote: 'kept();', status: 'dismissed' });
  });

  it('remembers "not planned" when the code comes back a year later', () => {
    const book = bookOf(review(file));
    dismiss(book, book.findings[0].id, 'not-planned', 0);
    followAll(book, book.findings, version('other();'), DAY);
    pruneBook(book, 365 * DAY);
    recordReview(book, review(file), 365 * DAY);
    expect(book.findings).toMatchObject([{ status: 'dismissed' }]);
  });

  it('keeps the latest 500 of those whose code is gone', () => {
    const book = bookOf(review(file));
    const refused = { ...book.findings[0], status: 'dismissed', dismissal: 'not-planned' };
    book.findings = Array.from({ length: 600 }, (_, goneAt) => ({ ...refused, goneAt }));
    pruneBook(book, 365 * DAY);
    expect([book.findings.length, book.findings[0].goneAt]).toEqual([500, 100]);
  });

  it('keeps one finding for each defect through any nights of moves, renames, new words and other quotes', () => {
    const night = fc.record({
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      padding: fc.nat(4),
      path: fc.constantFrom('a.ts', 'b.ts'),
      job: fc.constantFrom('review', 'security'),
      above: fc.nat(1),
      below: fc.nat(1),
    });
    fc.assert(
      fc.property(fc.array(night, { minLength: 2, maxLength: 6 }), (all) => {
        const book = bookSchema.parse({});
        const ids = new Map();
        for (const { order, padding, path, job, above, below } of all) {
          const functions = order.map((name) => `function f${name}() {\n  open();\n  save(user);\n  close();\n}\n`);
          const tonight = version('pad();\n'.repeat(padding) + functions.join(''), path);
          const lines = order.map((_, index) => padding + index * 5 + 3);
          for (const line of lines) {
            const report = { ...review(tonight, { job }), paths: ['a.ts', 'b.ts'] };
            report.sightings[0].span = { start: line - above, end: line + below };
            recordReview(book, report, 0);
          }
          followAll(book, book.findings, tonight, 0);

          const open = openFindings(book);
          expect(open.map((finding) => finding.path)).toEqual([path, path, path]);
          for (const { id, line } of open) {
            const name = order[Math.floor((line - padding - 1) / 5)];
            if (!ids.has(name)) ids.set(name, id);
            expect(id).toBe(ids.get(name));
          }
        }
        expect([book.findings.length, ids.size]).toEqual([3, 3]);
      }),
      { seed: 32, numRuns: 150 },
    );
  });
});

describe('the marker', () => {
  const [finding] = bookOf(review(version('launch(codes);', 'a --> <b>/é\n.ts'))).findings;
  const issue = {
    number: 3,
    title: 'A title',
    body: `Words\n\n${markerOf(finding)}`,
    state: 'open',
    closedByPerson: false,
  };
  const restored = (changes = {}) => restore(bookSchema.parse({}), { ...issue, ...changes }, 0);
  const facts = () => Buffer.from(markerOf(finding).split(' ')[3], 'base64').toString();
  const marked = (json: string) => `<!-- offpeak:finding ${finding.id} ${Buffer.from(json).toString('base64')} -->`;

  it('is one comment, whatever the path, and holds neither code nor words', () => {
    expect(markerOf(finding)).toMatch(/^<!-- [\w:+/= ]+ -->$/);
    expect(facts()).not.toMatch(/launch|codes|From review|It fails/);
    expect(restored()).toMatchObject({
      id: finding.id,
      path: finding.path,
      issue: 3,
      status: 'open',
      title: 'A title',
    });
  });

  it.each([
    [
      { closedByPerson: true, stateReason: 'not_planned' },
      { status: 'dismissed', dismissal: 'not-planned' },
    ],
    [
      { closedByPerson: true, stateReason: 'completed' },
      { status: 'dismissed', dismissal: 'closed' },
    ],
    [{ stateReason: 'completed' }, { status: 'fixed' }],
  ])('restores an issue closed as %j', (how, expected) => {
    expect(restored({ state: 'closed', ...how })).toMatchObject(expected);
  });

  it('gives a known finding its issue, and adds no second one', () => {
    const book = bookSchema.parse({ findings: [finding] });
    for (const number of [3, 4]) restore(book, { ...issue, number }, 0);
    expect(book.findings).toEqual([{ ...finding, issue: 3 }]);
  });

  it('is not taken from quoted text', () => {
    expect(markedId(`<!-- offpeak:finding deadbeef AAAA -->\n${issue.body}`)).toBe(finding.id);
  });

  it('restores nothing from a damaged or altered marker', () => {
    const altered = [{ path: '../x' }, { path: '/x' }, { commit: '--help' }, { line: 0 }, { cwe: '<b>' }, { place: 1 }];
    const bodies = altered.map((change) => marked(JSON.stringify({ ...JSON.parse(facts()), ...change })));
    for (const body of ['', marked('null'), marked('{'), ...bodies]) expect(restored({ body })).toBeUndefined();
    expect(restored({ body: marked(facts()) })).toBeDefined();
  });
});
