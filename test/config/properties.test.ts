import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { OffpeakError } from '../../src/basics/errors.js';
import { checkConfig } from '../../src/config/check.js';
import { COMMON_KEYS, FINDING_KEYS, OWN_KEYS } from '../../src/config/job-keys.js';
import { resolveSettings } from '../../src/config/resolve.js';
import { parseConfig } from '../../src/config/yaml.js';

const RUNS = { seed: 1, numRuns: 400 };
const read = (text: string) => resolveSettings(checkConfig(parseConfig('offpeak.yml', text)), {});

function expectSettingsOrLocatedError(text: string) {
  try {
    expect(read(text).maxCost).toBeGreaterThanOrEqual(0);
  } catch (error) {
    if (!(error instanceof OffpeakError)) throw error;
    expect(error.message).toMatch(/^offpeak\.yml:\d+: [^\p{Cc}]+$/u);
  }
}

test('any text gives settings, or one line that says where it is wrong', () => {
  const pieces = [
    'jobs',
    'review',
    'max-cost',
    '<<',
    ': ',
    '\n',
    '\n  ',
    '- ',
    '&a ',
    '*a',
    '!x ',
    '? ',
    '---',
    '\x1b[2J',
  ];
  const piece = fc.oneof(
    fc.constantFrom(...pieces, ...'[]{}"\'|>#,%@\t1'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const text = fc.array(piece, { maxLength: 20 }).map((parts) => parts.join(''));
  fc.assert(fc.property(text, expectSettingsOrLocatedError), { ...RUNS, numRuns: 2000 });
});

test('any values under known keys give settings, or one line that says where they are wrong', () => {
  const sections = ['jobs', 'review', 'mine', 'models', 'price', 'notify', 'max-cost', 'constructor', '__proto__'];
  const key = fc.oneof(
    fc.constantFrom(...sections),
    fc.constantFrom(...Object.keys({ ...COMMON_KEYS, ...FINDING_KEYS, ...OWN_KEYS })),
  );
  const { config } = fc.letrec((tie) => ({
    config: fc.dictionary(key, fc.oneof({ maxDepth: 3 }, fc.jsonValue({ maxDepth: 1 }), tie('config')), { maxKeys: 2 }),
  }));
  fc.assert(
    fc.property(config, (value) => expectSettingsOrLocatedError(stringify(value))),
    RUNS,
  );
});

test('values come through as they were written, in YAML or in JSON', () => {
  const written = fc.record({
    cost: fc.double({ min: 0, max: 1e6, noNaN: true }).map(Math.abs),
    issues: fc.nat(1000),
    instructions: fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => /\S/.test(text)),
    write: fc.constantFrom(stringify, JSON.stringify),
  });
  fc.assert(
    fc.property(written, ({ cost, issues, instructions, write }) => {
      const settings = read(write({ 'max-cost': cost, jobs: { review: { 'max-issues': issues, instructions } } }));
      expect(settings.maxCost).toBe(cost);
      expect(settings.jobs.get('review')).toMatchObject({ maxIssues: issues, instructions });
    }),
    RUNS,
  );
});
