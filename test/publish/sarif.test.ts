import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEVERITIES } from '../../src/findings/finding.js';
import { toSarif } from '../../src/publish/sarif.js';
import { weakness } from './samples.js';

const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
const runOf = (findings, stateName = 'offpeak-state') =>
  JSON.parse(JSON.stringify(toSarif(findings, stateName))).runs[0];

test('the log is valid whatever the path and the words', () => {
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(...'[]{} %#?:/\\\n'), fc.string({ unit: 'binary', maxLength: 2 })),
  });
  const fields = fc.record({
    path: text.map((name) => `a${name}`),
    title: text,
    explanation: text,
    fix: text,
    severity: fc.constantFrom(...SEVERITIES),
  });
  fc.assert(
    fc.property(fields, (each) => {
      validate(toSarif([weakness('login', each)], 'web'));
      expect(validate.errors).toBeNull();
      const { results, tool } = runOf([weakness('login', each)]);
      expect(decodeURIComponent(results[0].locations[0].physicalLocation.artifactLocation.uri)).toBe(each.path);
      expect(tool.driver.rules[results[0].ruleIndex].id).toBe(results[0].ruleId);
    }),
    { seed: 1 },
  );
  expect(validate(toSarif([], 'web'))).toBe(true);
  expect(validate(toSarif([weakness('login', { line: 0 })], 'web'))).toBe(false);
});

test('an alert keeps its rule and fingerprint when its line and words change', () => {
  const changed = weakness('login', { line: 40, title: 'Other words', cwe: 'CWE-79' });
  const [before, after, other] = runOf([weakness('login'), changed, weakness('upload')]).results;
  expect([after.ruleId, after.partialFingerprints]).toEqual([before.ruleId, before.partialFingerprints]);
  expect(other.partialFingerprints).not.toEqual(before.partialFingerprints);
});

test("the model's words make no link or placeholder", () => {
  const [{ message }] = runOf([weakness('login', { title: '[a](b) {0}', explanation: 'Why.', fix: 'How.' })]).results;
  expect(message.text).toBe('\\[a\\](b) {{0}} (CWE-89)\n\nWhy.\n\nFix: How.');
});

test('each state-name has its own category', () => {
  expect([runOf([]), runOf([], 'web')].map((run) => run.automationDetails.id)).toEqual(['offpeak/', 'offpeak-web/']);
});
