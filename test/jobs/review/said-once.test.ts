import { describe, expect, it } from 'vitest';
import { dismiss, reopen } from '../../../src/findings/life-cycle.js';
import { markerOf, restore } from '../../../src/findings/marker.js';
import { recordsSchema } from '../../../src/jobs/records.js';
import { afterFirstNight, BUGGY, FIXED, GUARDED, nights, OTHER, PATH, QUOTE } from './nights.js';

const LONGER = `${QUOTE}\n  return total / items.length;`;

describe('a known finding', () => {
  it('is updated in place through moved lines, new words and other quotes, with no second verification', async () => {
    const { world, first } = await afterFirstNight();
    world.bugs = [{ quote: LONGER, title: 'No initial value', severity: 'critical' }];
    await world.night({ [PATH]: OTHER + BUGGY });
    expect(world.open()).toMatchObject([{ id: first.id, line: 5, title: 'No initial value', severity: 'critical' }]);

    world.bugs = [{ quote: 'items.reduce(', title: 'Shorter' }];
    await world.night({ [PATH]: null, 'src/new.ts': `${OTHER}\n${BUGGY}export const limit = 3;\n` });
    expect(world.open()).toMatchObject([{ id: first.id, path: 'src/new.ts', line: 6, title: 'Shorter' }]);
    expect(world.asked('verify')).toHaveLength(1);
  });

  it('is told from a like line that is added above it', async () => {
    const { world, first } = await afterFirstNight();
    world.bugs = [2, 6].map((line) => ({ quote: QUOTE, line, title: `At ${line}` }));
    const copy = BUGGY.replace('mean', 'copy');
    await world.night({ [PATH]: copy + BUGGY });
    expect(world.open().map(({ id, line }) => [line, id === first.id])).toEqual([
      [2, false],
      [6, true],
    ]);

    world.bugs = [];
    await world.night({ [PATH]: copy + FIXED });
    expect(world.open()).toMatchObject([{ title: 'At 2', line: 2 }]);
  });

  it('outlasts silence and doubt, and is fixed when the second round rejects its changed function', async () => {
    const { world, first } = await afterFirstNight();
    world.bugs = [];
    await world.night({ [PATH]: BUGGY + OTHER });
    expect(world.asked('verify')).toHaveLength(1);

    world.script = ({ step }) => step === 'verify' && { verdict: 'unsure', reason: 'Cannot tell.' };
    await world.night({ [PATH]: BUGGY.replace('total /', '1 + total /') });
    expect(world.open()).toMatchObject([{ status: 'open' }]);

    world.script = ({ step }) => step === 'verify' && { verdict: 'rejected', reason: 'Guarded.' };
    await world.night({ [PATH]: GUARDED });
    expect(world.records.book).toMatchObject({ fixed: 1, findings: [{ status: 'fixed', verification: 'Guarded.' }] });

    world.script = () => undefined;
    world.bugs = [{ quote: QUOTE, title: 'Again' }];
    await world.night({ [PATH]: GUARDED + OTHER });
    expect([world.open(), world.asked('verify').length]).toEqual([[], 3]);

    await world.night({ [PATH]: OTHER + BUGGY });
    expect(world.records.book).toMatchObject({ fixed: 0, findings: [{ id: first.id, status: 'open', line: 5 }] });
  });

  it('is asked about again by review when the job that found it no longer runs', async () => {
    const world = nights({ refactor: { description: 'Inline the helpers' } });
    world.push({ [PATH]: OTHER }, { hoursAgo: 48 });
    await world.night({ [PATH]: BUGGY });
    world.bugs = [];
    world.script = ({ step }) => step === 'verify' && { verdict: 'rejected', reason: 'Guarded.' };
    await world.night({ [PATH]: GUARDED }, ['review']);
    expect(world.records.book.findings).toMatchObject([{ job: 'refactor', status: 'fixed' }]);
    expect(world.asked('verify')[1].user).toContain('from the refactor job');
  });

  it('may be a line of keywords alone, and closes when that is mended though its like remains', async () => {
    const world = nights();
    const branch = (name) => `function ${name}(ok) {\n  if (ok) {\n    pass(ok);\n  } else {\n    warn();\n  }\n}\n`;
    world.bugs = [{ quote: '} else {', line: 4, title: 'Warns too often' }];
    await world.night({ [PATH]: branch('one') + branch('two') });
    expect(world.places()).toEqual([`${PATH}:4`]);
    world.push({ [PATH]: branch('one').replace('else', 'else if (loud)') + branch('two') });
    await world.checkTip();
    expect(world.open()).toEqual([]);
  });

  it('is open again when its code comes back', async () => {
    const { world, first } = await afterFirstNight();
    await world.night({ [PATH]: FIXED });
    expect(world.open()).toEqual([]);
    await world.night({ [PATH]: BUGGY });
    expect(world.open()).toMatchObject([{ id: first.id }]);
  });

  it('is not asked about again once rejected, until its function changes', async () => {
    const world = nights();
    world.bugs[0].verdict = 'rejected';
    await world.night({ [PATH]: GUARDED });
    world.bugs[0].verdict = 'confirmed';
    await world.night({ [PATH]: OTHER + GUARDED });
    expect([world.open(), world.asked('verify').length]).toEqual([[], 1]);
    await world.night({ [PATH]: BUGGY });
    expect(world.open()).toMatchObject([{ line: 2, explanation: 'It throws.' }]);
  });

  it('is never verified or said again once dismissed, though a line of its long quote changes', async () => {
    const world = nights();
    world.bugs[0].quote = LONGER;
    await world.night({ [PATH]: BUGGY });
    const [{ id }] = world.open();
    dismiss(world.records.book, id, 'not-planned', 0);
    world.bugs[0].quote = QUOTE;
    await world.night({ [PATH]: BUGGY.replace('total /', '1 + total /') });
    await world.night({ [PATH]: null, 'lib/other.ts': `${OTHER.repeat(9)}${BUGGY}` });
    expect(world.open()).toEqual([]);

    reopen(world.records.book, id, 0);
    await world.checkTip();
    expect(world.open()).toMatchObject([{ id, path: 'lib/other.ts', line: 29 }]);
    expect(world.asked('verify').filter(({ user }) => user.includes(PATH))).toHaveLength(1);
  });

  it('counts as fixed when a person closed it with the fix, and its return is a new finding', async () => {
    const { world, first } = await afterFirstNight();
    dismiss(world.records.book, first.id, 'closed', 0);
    await world.night({ [PATH]: FIXED });
    expect(world.records.book).toMatchObject({ fixed: 1, dismissed: 0 });
    await world.night({ [PATH]: BUGGY });
    expect(world.open().map(({ id }) => id === first.id)).toEqual([false]);
  });
});

describe('with all state lost', () => {
  async function afterLoss(quote: string, issue = {}) {
    const before = nights();
    before.bugs[0].quote = quote;
    await before.night({ [PATH]: BUGGY });
    const [finding] = before.open();
    before.records = recordsSchema.parse({});
    const recover = () =>
      restore(
        before.records.book,
        { number: 7, title: finding.title, body: markerOf(finding), state: 'open', closedByPerson: false, ...issue },
        0,
      );
    return { world: before, id: finding.id, recover };
  }

  it.each([
    [QUOTE, LONGER],
    [LONGER, 'items.reduce('],
  ])('a defect first quoted as %j keeps its issue when found as %j', async (was, now) => {
    const { world, id, recover } = await afterLoss(was);
    recover();
    world.bugs[0].quote = now;
    await world.night({ [PATH]: OTHER + BUGGY });
    expect(world.open()).toMatchObject([{ id, issue: 7, line: 5, explanation: 'It throws.' }]);
    expect(world.asked('verify')).toHaveLength(1);
  });

  it('an issue that is seen only after its defect was found afresh is not repeated', async () => {
    const { world, id, recover } = await afterLoss(LONGER);
    world.bugs[0].quote = QUOTE;
    await world.night({ [PATH]: OTHER + BUGGY });
    recover();
    await world.checkTip();
    expect(world.open()).toMatchObject([{ id, issue: 7, line: 5, explanation: 'It throws.' }]);
  });

  it('a closed issue stays closed', async () => {
    const { world, recover } = await afterLoss(QUOTE, {
      state: 'closed',
      stateReason: 'not_planned',
      closedByPerson: true,
    });
    recover();
    world.bugs[0].quote = LONGER;
    await world.night({ [PATH]: OTHER + GUARDED });
    expect([world.open(), world.asked('verify').length]).toEqual([[], 1]);
  });

  it('a restored finding is listed with its code, and closed when that goes', async () => {
    const { world, recover } = await afterLoss(QUOTE);
    recover();
    await world.checkTip();
    expect(world.open()).toMatchObject([{ quote: `  ${QUOTE}`, title: 'An empty list throws' }]);
    world.push({ [PATH]: FIXED });
    await world.checkTip();
    expect(world.records.book.findings).toMatchObject([{ status: 'fixed', issue: 7 }]);
  });
});
