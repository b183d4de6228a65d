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
      dismiss(book, book.findings.at(-1).id, 'not-planned', now);
      followAll(book, book.findings, tonight, now);
      pruneBook(book, now);
      sizes.push(JSON.stringify(book).length);
    }
    expect(sizes[364]).toBeLessThan(1.1 * sizes[29]);
    expect(book).toMatchObject({ fixed: 364, dismissed: 366 });
    expect(book.findings[0]).toMatchObject({ quote: 'kept();', status: 'dismissed' });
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
