import { describe, expect, it } from 'vitest';
import { afterFirstNight, BUGGY, FIXED, nights, OTHER, PATH, QUOTE } from './nights.js';

const REFUSAL = { kind: 'refused', message: 'No.' };
const TOKEN = ['ghp', 'a1B2c3D4e5F6'.repeat(3)].join('_');

describe('review', () => {
  it('keeps what is quoted from the file and confirmed, at the line of its quote', async () => {
    const world = nights();
    world.bugs = [
      { quote: QUOTE, title: 'Real', line: 40, severity: 'HIGH', category: 'Bug' },
      { quote: 'return total / items.length;', title: 'Wrong', verdict: 'Rejected' },
      { quote: 'return 1;', title: 'Doubtful', verdict: 'unsure' },
      { quote: 'eval(body)', title: 'Invented', invented: true },
    ];
    await world.night({ [PATH]: BUGGY + OTHER });
    expect(world.open()).toMatchObject([
      { title: 'Real', status: 'open', line: 2, quote: `  ${QUOTE}`, severity: 'high', verification: 'Traced.' },
      { title: 'Doubtful', status: 'unsure', line: 6 },
    ]);
    expect(world.asked('verify')).toHaveLength(3);
    expect(world.requests.map(({ user }) => user.split('\n')[0])).toEqual(Array(4).fill(`File: ${PATH}`));
    expect(world.notes).toContainEqual({ job: 'review', path: PATH, kind: 'dropped', reason: 'quote not in the file' });
  });

  it('hears the next claim about a line when the worst is rejected, and keeps to its words', async () => {
    const world = nights();
    world.bugs.push({ quote: QUOTE, title: 'The sum overflows', severity: 'critical', verdict: 'rejected' });
    for (const text of [BUGGY, BUGGY + OTHER]) {
      await world.night({ [PATH]: text });
      expect(world.records.book.findings).toMatchObject([{ title: 'An empty list throws', severity: 'high' }]);
    }
    world.bugs.shift();
    await world.night({ [PATH]: OTHER + BUGGY });
    expect(world.open()).toMatchObject([{ title: 'An empty list throws', severity: 'high' }]);
    expect(world.asked('verify')).toHaveLength(2);
  });

  it("gives every request of a step one system prompt, with the repository's guidelines and the instructions", async () => {
    const world = nights({ review: { instructions: 'Mind the cents.' } });
    const guidelines = { 'AGENTS.md': 'Dates are UTC.\n', 'lib/AGENTS.md': 'Never log.\n' };
    await world.night({ ...guidelines, [PATH]: BUGGY, 'lib/mean.ts': BUGGY });
    for (const requests of [world.asked('find'), world.asked('verify')]) {
      expect(requests[0].system).toBe(requests[1].system);
      expect(requests[0].system).toMatch(/Dates are UTC[\s\S]*Mind the cents/);
      expect(requests.filter(({ user }) => user.includes('Never log.'))).toHaveLength(1);
    }
  });

  it('has no second round with `verify: false`', async () => {
    const { world } = await afterFirstNight({ review: { verify: false } });
    await world.night({ [PATH]: BUGGY.replace('total /', '1 + total /') });
    expect([world.open()[0].status, world.asked('verify')]).toEqual(['open', []]);
  });

  it('asks `verify-model` in the second round, and `fallback-model` after a refusal in either', async () => {
    const world = nights({ review: { model: 'finder', 'verify-model': 'judge', 'fallback-model': 'spare' } });
    world.script = ({ model }) => model !== 'spare' && REFUSAL;
    await world.night({ [PATH]: BUGGY });
    expect(world.requests.map(({ model }) => model)).toEqual(['finder', 'spare', 'judge', 'spare']);
    expect([world.places(), world.failed]).toEqual([[`${PATH}:2`], []]);
  });

  it('keeps a finding that cannot be verified as unsure, and asks again when the file next changes', async () => {
    const world = nights();
    world.bugs.push({ quote: 'return 1;', title: 'Touchy' });
    world.script = ({ user }) => user.includes('Touchy') && REFUSAL;
    await world.night({ [PATH]: BUGGY + OTHER });
    expect(world.open().map(({ status }) => status)).toEqual(['open', 'unsure']);
    expect(world.failed).toMatchObject([{ reason: 'refused' }]);

    world.script = () => undefined;
    await world.night({ [PATH]: `${BUGGY}${OTHER}export const limit = 3;\n` });
    expect(world.open().map(({ status }) => status)).toEqual(['open', 'open']);
  });

  it('keeps the findings of the other parts when one is refused', async () => {
    const world = nights();
    world.script = ({ user }) => user.includes('|export function f0(') && REFUSAL;
    const filler = Array.from({ length: 2500 }, (_, index) => OTHER.replace('one', `f${index}`)).join('');
    await world.night({ [PATH]: filler + BUGGY });
    expect([world.places(), world.failed.length]).toEqual([[`${PATH}:7502`], 1]);
  });

  it("clamps and redacts the model's words", async () => {
    const world = nights();
    const long = `${'word '.repeat(395)} ${TOKEN} ${'more '.repeat(9000)}`;
    world.bugs = [{ quote: QUOTE, title: `Two\nlines ${TOKEN} ${long}`, explanation: long, fix: long }];
    await world.night({ [PATH]: BUGGY });
    const [{ title, explanation, fix }] = world.open();
    expect([title.length, explanation.length, fix.length]).toEqual([200, 2000, 2000]);
    expect(title).toMatch(/^Two lines \[REDACTED\] word/);
    expect(JSON.stringify([world.records, world.asked('verify')])).not.toContain('a1B2');
  });

  it('neither verifies nor posts what was fixed while the batch ran', async () => {
    const world = nights();
    world.script = () => void world.push({ [PATH]: FIXED });
    await world.night({ [PATH]: BUGGY });
    expect([world.records.book.findings, world.asked('verify')]).toEqual([[], []]);
  });

  it('shows the second round the file as it is at the tip, under its new name', async () => {
    const world = nights();
    world.script = ({ step }) =>
      void (step === 'find' && world.push({ [PATH]: null, 'src/new.ts': `// Moved\n${BUGGY}` }));
    await world.night({ [PATH]: BUGGY });
    expect(world.asked('verify')[0].user).toMatch(/^File: src\/new.ts\n[\s\S]*Moved/);
    expect(world.places()).toEqual(['src/new.ts:3']);
  });
});

describe('secrets', () => {
  const leaky = `${OTHER}const token = '${TOKEN}';\n`;

  it('are one finding from both jobs, even when the model refuses, until the secret is removed', async () => {
    const world = nights({ review: {}, security: {} });
    world.script = () => REFUSAL;
    await world.night({ [PATH]: leaky });
    expect(world.open()).toMatchObject([{ line: 4, status: 'open', security: true, cwe: 'CWE-798' }]);
    expect(world.asked('verify')).toEqual([]);
    expect(JSON.stringify([world.records, world.requests])).not.toContain('a1B2');

    await world.night({ [PATH]: `${OTHER}const token = process.env.TOKEN;\n` });
    expect([world.open(), world.records.book.fixed]).toEqual([[], 1]);
  });

  it('are not reported again by a model that points at the mark', async () => {
    const world = nights();
    world.bugs = [{ quote: "token = '[REDACTED]'", title: 'Hard-coded', category: 'security' }];
    await world.night({ [PATH]: leaky });
    expect([world.open().length, world.asked('verify')]).toEqual([1, []]);
  });
});

describe('security', () => {
  it('skips test files, and keeps the path to harm and the CWE', async () => {
    const world = nights({ security: {} });
    Object.assign(world.bugs[0], { attack: 'Anyone posts an empty list.', cwe: 'cwe-248: Uncaught Exception' });
    await world.night({ [PATH]: BUGGY, 'src/mean.test.ts': BUGGY });
    expect(world.open()).toMatchObject([{ path: PATH, security: true, cwe: 'CWE-248' }]);
    expect(world.open()[0].explanation).toBe('It throws.\n\nFrom input to harm: Anyone posts an empty list.');
    expect(world.notes).toMatchObject([{ path: 'src/mean.test.ts', reason: 'test file' }]);
  });

  it('leaves placeholders out', async () => {
    const world = nights({ security: {} });
    Object.assign(world.bugs[0], { attack: 'n/a', cwe: 'n/a' });
    await world.night({ [PATH]: BUGGY });
    expect([world.open()[0].explanation, world.open()[0].cwe]).toEqual(['It throws.', undefined]);
  });

  it.each([[{ review: {}, security: {} }], [{ security: {}, review: {} }]])(
    'makes one security finding of what review finds too: %j',
    async (jobs) => {
      const world = nights(jobs);
      const fromReview = { quote: `${QUOTE}\n  return total`, line: 2, title: 'A bug', severity: 'critical' };
      world.script = ({ step, system }) => step === 'find' && !system.includes('CWE') && { findings: [fromReview] };
      for (const text of [BUGGY, BUGGY + OTHER]) {
        await world.night({ [PATH]: text });
        expect(world.open()).toMatchObject([{ security: true, title: 'An empty list throws' }]);
      }
      expect(world.asked('verify')).toHaveLength(1);
    },
  );
});

describe('refactor', () => {
  const jobs = { refactor: { description: 'Inline the helpers' } };

  it('shows both rounds the intent and both versions, and names the sound files', async () => {
    const world = nights(jobs);
    const old = {
      [PATH]: 'export const mean = (items: number[]) => legacyMean(items);\n',
      'src/one.ts': OTHER,
      'src/two.ts': OTHER,
    };
    world.push(old, { hoursAgo: 48 });
    world.script = ({ user }) => user.includes('src/two.ts') && REFUSAL;
    await world.night({
      [PATH]: BUGGY,
      'src/one.ts': OTHER.replace('1', '2 - 1'),
      'src/two.ts': OTHER.replace('1', '3 - 2'),
    });

    const about = world.requests.filter(({ user }) => user.startsWith(`File: ${PATH}`));
    expect(about).toHaveLength(2);
    for (const { system, user } of about) {
      expect(system).toContain('Inline the helpers');
      expect(user).toMatch(/^old\|.*legacyMean/m);
      expect(user).toContain(QUOTE);
    }
    expect(world.places()).toEqual([`${PATH}:2`]);
    expect(world.notes.filter(({ kind }) => kind === 'sound')).toMatchObject([{ path: 'src/one.ts' }]);
  });

  it('reports a secret, keeps it out of every request, and still judges the file sound', async () => {
    const world = nights({ refactor: { description: `Stop using ${TOKEN}` } });
    const leaky = `${OTHER}const token = '${TOKEN}';\n`;
    world.push({ [PATH]: leaky }, { hoursAgo: 48 });
    await world.night({ [PATH]: leaky.replace('return 1', 'return 2 - 1') });
    expect(world.open()).toMatchObject([{ line: 4, security: true }]);
    expect(world.notes).toMatchObject([{ path: PATH, kind: 'sound' }]);
    expect(JSON.stringify(world.requests)).not.toContain('a1B2');
  });

  it.each([
    ['sound when its finding is rejected', { quote: QUOTE, verdict: 'rejected' }, ['sound']],
    ['not sound when the second round is unsure', { quote: QUOTE, verdict: 'unsure' }, []],
    ['not sound when a claim quotes only the old version', { quote: 'return 1;', invented: true }, ['dropped']],
  ])('a file is %s', async (_, bug, kinds) => {
    const world = nights(jobs);
    world.bugs = [{ title: 'Changed', ...bug }];
    world.push({ [PATH]: OTHER }, { hoursAgo: 48 });
    await world.night({ [PATH]: BUGGY });
    expect(world.notes.map(({ kind }) => kind)).toEqual(kinds);
  });

  it('shows all of a long old function in a large file, and little else', async () => {
    const world = nights(jobs);
    const filler = Array.from({ length: 600 }, (_, index) => OTHER.replace('one', `f${index}`)).join('');
    const steps = Array.from({ length: 80 }, (_, index) => `  oldStep${index}();\n`).join('');
    world.push({ [PATH]: `${filler}function run() {\n${steps}}\n` }, { hoursAgo: 48 });
    await world.night({ [PATH]: `${filler}function run() {\n  allSteps();\n}\n` });
    const [{ user }] = world.requests;
    expect(user.match(/^old\| +oldStep/gm)).toHaveLength(80);
    expect(user.length).toBeLessThan(filler.length / 2);
  });
});
