import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeState, encodeState, FORMAT } from '../../src/commands/state/format.js';
import { emptyState } from '../../src/commands/state/state.js';
import { openSheet } from '../../src/jobs/own/sheets.js';
import { githubWrites } from '../support/github.js';
import { createStage } from './stage.js';

const fixture = (format: number) => readFileSync(new URL(`../fixtures/state-${format}.jsonl`, import.meta.url), 'utf8');
const linesOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test.each(Array.from({ length: FORMAT }, (_, index) => index + 1))('state of format %i opens whole', async (format) => {
  const decoded = await decodeState(gzipSync(fixture(format)));
  if (!('state' in decoded)) expect.fail(JSON.stringify(decoded));
  const again = linesOf(String(gunzipSync(encodeState(decoded.state, decoded.savedAt).bytes)));
  expect(again.slice(1)).toMatchObject(linesOf(fixture(format)).slice(1));
});

test('large tables are stored in pieces and come back the same', async () => {
  const state = emptyState();
  const { answers } = openSheet(state.records.sheets, 'triage');
  for (let row = 0; row < 5000; row++) {
    answers[`row${row}`] = `"é\n${'x'.repeat(300)}"`;
    state.ledger.replies.set(`id${row}`, { kind: 'answer', text: `\u2028\ud800${row}` });
  }
  const { bytes } = encodeState(state, 5);
  expect(await decodeState(bytes)).toEqual({ state, savedAt: 5 });
  const lengths = String(gunzipSync(bytes))
    .split('\n')
    .map(({ length }) => length);
  expect(Math.max(...lengths)).toBeLessThan(300_000);
});

test('state that is cut short is damage, never an emptier state', async () => {
  const { bytes } = encodeState(emptyState(), 5);
  for (let length = 0; length < bytes.length; length++) {
    expect(await decodeState(bytes.subarray(0, length))).toHaveProperty('damage');
  }
});

test('whatever one value is changed to, the state is refused or is fit to save again', () => {
  const text = fixture(FORMAT);
  const values = [...text.matchAll(/(?<=":)(?:"[^"\\]*"|[\d.]+|\[\]|\{\})/g)];
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...values), fc.jsonValue({ maxDepth: 2 }), async ({ index, 0: old }, value) => {
      const decoded = await decodeState(
        gzipSync(text.slice(0, index) + JSON.stringify(value) + text.slice(index + old.length)),
      );
      if ('state' in decoded) expect(await decodeState(encodeState(decoded.state, 1).bytes)).toHaveProperty('state');
      expect(Object.keys(Object.prototype)).toEqual([]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each(['../files', 'https://example.com/x', 'a?b', ''])(
  'a batch id such as "%s" cannot steer a call',
  async (id) => {
    const text = fixture(FORMAT).replace(/"id":"msgbatch[^"]*"/, `"id":${JSON.stringify(id)}`);
    expect(await decodeState(gzipSync(text))).toEqual({ damage: expect.stringContaining('shipments') });
  },
);

test.each([
  ['state-damaged', Buffer.from('nonsense')],
  ['state-damaged', gzipSync('{"offpeak":1,"savedAt":1}\n{"items":[{"job":1}]}\n[]\n')],
  ['state-newer', gzipSync(`{"offpeak":${FORMAT + 1}}\n`)],
  ['state-newer', Buffer.from('offpeak sealed 2\n')],
])('%s stops the run, says how to start afresh, and overwrites nothing', async (code, bytes) => {
  const stage = await createStage();
  stage.write('a');
  stage.shelf.bytes = bytes;
  for (const report of [await stage.submit(), await stage.collect()]) {
    expect(report.error).toEqual({ code, message: expect.stringContaining('To start afresh') });
  }
  expect([stage.shelf.saves, stage.server.calls]).toEqual([0, []]);
});

test('a key can be added and changed with work in flight; a wrong one, none, or a changed byte opens nothing', async () => {
  const stage = await createStage();
  const collectWith = async (...stateKeys: string[]) => (await stage.collect({}, { stateKeys })).error?.code;
  stage.write('bug');
  await stage.submit();
  expect(await collectWith('old')).toBeUndefined();
  expect(() => gunzipSync(stage.shelf.bytes ?? '')).toThrow();
  expect([await collectWith(), await collectWith('new')]).toEqual(['state-key-wrong', 'state-key-wrong']);
  expect([await collectWith('new', 'old'), await collectWith('old')]).toEqual([undefined, 'state-key-wrong']);

  const sealed = stage.shelf.bytes ?? Buffer.alloc(0);
  sealed[100] ^= 1;
  expect(await collectWith('new')).toBe('state-damaged');
  sealed[100] ^= 1;
  stage.parts = { stateKeys: ['new'] };
  await stage.drain();
  expect([stage.model.paidPaths(), stage.posted()]).toEqual([['src/bug.ts'], ['src/bug.ts']]);
});

test('where anyone can read the state, review needs a key or disclose, and the report withholds', async () => {
  const stage = await createStage();
  stage.github.settings.isPrivate = false;
  stage.parts = { exposed: true };
  stage.write('bug');
  stage.model.bugs[0].category = 'security';
  expect((await stage.submit()).error?.code).toBe('state-key-needed');
  stage.parts.stateKeys = ['secret'];
  expect((await stage.night()).at(-1)).toMatchObject({ status: 'done', findings: [], withheld: 1 });
  expect([stage.posted(), stage.github.sarifs.length]).toEqual([[], 1]);
});

test('quiet nights write nothing to GitHub, and save only to keep the state from expiring', async () => {
  const stage = await createStage();
  stage.write('bug');
  await stage.night();
  const [saves, writes] = [stage.shelf.saves, githubWrites(stage.server.calls).length];
  for (let night = 0; night < 5; night++) await stage.night();
  expect(stage.shelf.saves).toBe(saves);
  for (let night = 0; night < 20; night++) await stage.night();
  expect(stage.shelf.saves - saves).toBeGreaterThanOrEqual(3);
  expect(stage.shelf.saves - saves).toBeLessThanOrEqual(7);
  expect(githubWrites(stage.server.calls)).toHaveLength(writes);
});

test('a dry collect says what it would post, and sends, saves and posts nothing', async () => {
  const stage = await createStage();
  stage.config = { verify: false };
  stage.write('bug');
  await stage.submit();
  stage.providers.endBatches();
  const [bytes, calls] = [stage.shelf.bytes, stage.server.calls.length];
  const report = await stage.collect({ dryRun: true });
  expect(report).toMatchObject({ status: 'planned', findings: [{ path: 'src/bug.ts' }] });
  expect(report.wouldPublish.join()).toContain('Reads past the end');
  expect([stage.shelf.bytes, stage.server.calls.slice(calls).filter(({ method }) => method !== 'GET')]).toEqual([
    bytes,
    [],
  ]);
});

test('a job that leaves the config and comes back pays for nothing again; one that stays away is forgotten', async () => {
  const stage = await createStage();
  const config = { jobs: { sum: { files: ['README.md'], prompt: 'Sum up {content}', output: 'out.csv' } } };
  stage.config = config;
  await stage.submit();
  stage.config = {};
  expect((await stage.drain())[0].warnings.join()).toContain('no longer in the config');
  stage.config = config;
  expect((await stage.night()).flatMap(({ files }) => files)).toEqual(['out.csv']);
  expect(stage.model.paid).toHaveLength(1);

  stage.config = {};
  stage.clock.pass(100 * 24);
  await stage.collect();
  expect(String(gunzipSync(stage.shelf.bytes ?? ''))).not.toContain('sum');
});

test('a repository that turns public overnight gets no security finding into plain state, and loses none', async () => {
  const stage = await createStage();
  stage.write('bug');
  stage.model.bugs[0].category = 'security';
  await stage.submit();
  stage.github.settings.isPrivate = false;
  stage.parts = { exposed: true };
  const [{ error }] = await stage.drain();
  expect(String(gunzipSync(stage.shelf.bytes ?? ''))).not.toContain('Reads past the end');
  expect(error?.code).toBe('state-key-needed');

  stage.parts.stateKeys = ['secret'];
  expect((await stage.drain()).at(-1)).toMatchObject({ status: 'done', withheld: 1 });
  expect(stage.model.paidPaths()).toEqual(['src/bug.ts']);
});

test.each(['review', 'security'])('no collect names the file of a finding that %s withholds', async (job) => {
  const stage = await createStage();
  stage.github.settings.isPrivate = false;
  stage.parts = { exposed: true, stateKeys: ['secret'] };
  stage.write('bug', 'fine');
  stage.model.bugs[0].category = 'security';
  const [, ...collects] = await stage.night({ jobs: [job] });
  expect(collects.map(({ withheld }) => withheld)).toEqual([0, 1]);
  expect(JSON.stringify(collects)).not.toContain('src/bug.ts');
});

test('a short key gets a warning, and so does a local collect with no state', async () => {
  const stage = await createStage();
  expect((await stage.collect({}, { logged: true })).warnings).toEqual([]);
  stage.shelf.bytes = undefined;
  expect((await stage.collect()).warnings).toEqual([expect.stringContaining('Nothing has been submitted')]);
  expect((await stage.submit({}, { stateKeys: ['abc'] })).warnings).toEqual([expect.stringContaining('guessed')]);
});
