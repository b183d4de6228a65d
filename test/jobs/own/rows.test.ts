import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DAY } from '../../../src/basics/time.js';
import { createRepository, scratchFolder, writeFiles } from '../../support/git.js';
import { ownBench } from './bench.js';

const TICKETS = 'id,text\n007,Login fails\n2,"Refund, please"\n3,Login fails\n';
const PLAIN = { table: 'tickets.csv', id: 'id', prompt: 'Sort: {text}', output: 'out/sorted.csv' };
const shout = ({ user }) => user.slice('Sort: '.length).toUpperCase();
const asked = ({ requests }) => requests.map(({ user }) => user);
const tickets = (config = {}, text = TICKETS) => ownBench({ ...PLAIN, ...config }, { 'tickets.csv': text });

describe('paying once', () => {
  test('rows that ask the same share an answer, and a second run pays only for new rows', async () => {
    const bench = tickets();
    const first = await bench.night(shout);
    expect([asked(first), first.files]).toEqual([['Sort: Login fails', 'Sort: Refund, please'], ['out/sorted.csv']]);
    expect(first.ledger.replies.size).toBe(0);
    bench.write({ 'tickets.csv': `${TICKETS}4,Slow\n` });
    expect(asked(await bench.night(shout))).toEqual(['Sort: Slow']);
    bench.write({ 'out/sorted.csv': null });
    expect(asked(await bench.night(shout))).toEqual([]);
    expect(bench.rows('out/sorted.csv')).toEqual([
      'id|text|answer|error',
      '007|Login fails|LOGIN FAILS|',
      '2|Refund, please|REFUND, PLEASE|',
      '3|Login fails|LOGIN FAILS|',
      '4|Slow|SLOW|',
    ]);
    expect(readdirSync(join(bench.cwd, 'out'))).toEqual(['sorted.csv']);
  });

  test('a collect with nothing to do neither reads the table nor writes the output', async () => {
    const bench = tickets();
    await bench.night(shout);
    bench.write({ 'tickets.csv': null });
    expect(await bench.job().conclude?.()).toEqual([]);
  });

  test('a trial counts towards the full run, and a trial of another prompt loses nothing', async () => {
    const bench = tickets();
    expect(asked(await bench.night(shout, {}, { limit: 1 }))).toEqual(['Sort: Login fails']);
    expect(bench.rows('out/sorted.csv')).toHaveLength(2);
    expect(asked(await bench.night(shout))).toEqual(['Sort: Refund, please']);
    expect(asked(await bench.night(shout, { prompt: 'Rate: {text}' }, { limit: 1 }))).toEqual(['Rate: Login fails']);
    expect(asked(await bench.night(shout, { prompt: 'Sort: {TEXT}', 'max-tokens': 99 }))).toEqual([]);
    expect(Object.keys(bench.records.sheets.work.answers)).toHaveLength(2);
  });

  test.each([{ prompt: 'Rate: {text}' }, { system: 'Be brief.' }, { model: 'other' }, { effort: 'low' }])(
    'a change of %o asks again',
    async (change) => {
      const bench = tickets();
      await bench.night(shout);
      expect(asked(await bench.night(shout, change))).toHaveLength(2);
    },
  );

  test('a row that leaves the table is remembered for a week', async () => {
    const bench = tickets();
    const without = async (days) => {
      bench.write({ 'tickets.csv': 'id,text\n007,Login fails\n' });
      await bench.night(shout);
      bench.now += days * DAY;
      await bench.night(shout);
      bench.write({ 'tickets.csv': TICKETS });
      return asked(await bench.night(shout));
    };
    await bench.night(shout);
    expect(await without(6)).toEqual([]);
    expect(await without(6)).toEqual([]);
    expect(await without(7)).toEqual(['Sort: Refund, please']);
  });

  test('a refusal is not bought again, and a row that was never answered is tried again', async () => {
    const bench = tickets();
    const fail = ({ user }) =>
      user.includes('Login')
        ? { kind: 'refused', message: 'No.' }
        : { kind: 'fault', cause: 'invalid', message: 'Bad.' };
    await bench.night(fail);
    expect(bench.rows('out/sorted.csv').slice(1, 3)).toEqual([
      '007|Login fails||refused: No.',
      '2|Refund, please||invalid: Bad.',
    ]);
    const second = await bench.night(shout);
    expect(asked(second)).toEqual(['Sort: Refund, please']);
    expect((await bench.night(shout)).errors).toEqual([]);
  });
});

describe('between the submit and the collect', () => {
  test('an edited table misaligns no row and loses no answer', async () => {
    const bench = tickets();
    await bench.disturbed(shout, { 'tickets.csv': 'text,id,state\nNew,9,open\nLogin fails,007,closed\n' });
    expect(bench.rows('out/sorted.csv').slice(1)).toEqual([
      'New|9|open||not asked yet: new or changed since the submit',
      'Login fails|007|closed|LOGIN FAILS|',
    ]);
    expect(bench.warnings).toEqual([
      expect.stringContaining('had 3 rows at the submit and has 2 rows now'),
      expect.stringContaining('1 row changed after the submit'),
    ]);
    bench.write({ 'tickets.csv': TICKETS });
    expect(asked(await bench.night(shout))).toEqual([]);
    expect(bench.rows('out/sorted.csv')[2]).toBe('2|Refund, please|REFUND, PLEASE|');
  });

  test('a missing table is named, and the answers wait for it', async () => {
    const bench = tickets();
    const { errors } = await bench.disturbed(shout, { 'tickets.csv': null });
    expect(errors[0].message).toMatch(/^tickets.csv: no such file .* answers so far are kept/);
    expect(existsSync(join(bench.cwd, 'out'))).toBe(false);
    bench.write({ 'tickets.csv': TICKETS });
    expect(asked(await bench.night(shout))).toEqual([]);
    expect(bench.rows('out/sorted.csv')).toHaveLength(4);
  });

  test('a changed prompt still gets the answers that were paid for', async () => {
    const bench = tickets();
    expect(asked(await bench.disturbed(shout, {}, { prompt: 'Rate: {text}' }))).toHaveLength(2);
    expect(bench.rows('out/sorted.csv')[1]).toBe('007|Login fails|LOGIN FAILS|');
  });

  test('a retry under a changed prompt is not kept as the answer to the old one', async () => {
    const bench = tickets();
    const busy = { kind: 'fault', cause: 'transient', message: 'Busy' };
    const reply = (request) => (request.user === 'Sort: Login fails' ? busy : shout(request));
    await bench.disturbed(reply, {}, { prompt: 'Rate: {text}' });
    expect(asked(await bench.night(shout))).toEqual(['Sort: Login fails']);
    expect(bench.rows('out/sorted.csv')[1]).toBe('007|Login fails|LOGIN FAILS|');
  });
});

describe('prompts', () => {
  test('a cell is never expanded, and braces that name no column are text', async () => {
    const bench = tickets(
      { prompt: '{"a": 1} {} {{x}} { Text } {id} {Price (€)}' },
      'id,text,price (€)\n{text},$& {id},5\n',
    );
    expect(asked(await bench.night(shout))).toEqual(['{"a": 1} {} {{x}} $& {id} {text} 5']);
  });

  test('a row that would be an empty message is not sent', async () => {
    const bench = tickets({ prompt: '{text}' }, 'id,text\n1, \n');
    expect(asked(await bench.night(shout))).toEqual([]);
    expect(bench.rows('out/sorted.csv')[1]).toBe('1| ||not asked: the row is empty');
    expect(bench.warnings).toEqual([expect.stringMatching(/only empty cells from 1 row, first tickets.csv #1/)]);
  });

  test('a prompt file asks the same however it was saved, and can be pinned to a commit', async () => {
    const repository = createRepository();
    const pinned = repository.commit({ 'prompt.txt': 'Sort:\n{text}\n' });
    const files = { 'tickets.csv': 'text\nSlow\n', 'prompt.txt': Buffer.from('\ufeffDraft:\r\n{text}\r\n', 'utf16le') };
    const bench = ownBench({ table: 'tickets.csv', 'prompt-file': 'prompt.txt' }, files, repository.root);
    expect(asked(await bench.night(shout))).toEqual(['Draft:\nSlow']);
    expect(asked(await bench.night(shout, { 'prompt-ref': pinned }))).toEqual(['Sort:\nSlow']);
    await expect(bench.night(shout, { 'prompt-ref': 'nowhere' })).rejects.toThrow(/nowhere/);
  });

  test.each([
    [{ prompt: 'Sort: {txet}' }, /"txet".*Did you mean "text"/],
    [{ prompt: 'Sort: {text} by {user.name}' }, /"user.name"/],
    [{ delimiter: '^' }, /only column is "id,text". If that is several/],
    [{ id: 'number' }, /"number", which is not there\. The columns are: id, text/],
    [{ table: 'none/*.csv' }, /no such file/],
    [{ prompt: undefined, 'prompt-file': 'gone.txt' }, /gone.txt: no such file/],
    [{ schema: { type: 'strng' } }, /not valid JSON Schema/],
    [{ schema: { category: 'string' } }, /no "type"/],
    [{ output: './tickets.csv' }, /also its input/],
    [{ output: 'link.csv' }, /also its input/],
    [{ output: 'away/out.csv' }, /inside the working directory/],
    [{ output: 'tickets.csv/out.csv' }, /is a file/],
    [{ output: 'folder.csv' }, /is a folder/],
  ])('%o is refused before anything is asked', async (change, message) => {
    const bench = tickets(change);
    bench.write({ 'link.csv': { link: 'tickets.csv' }, away: { link: scratchFolder() }, 'folder.csv/x': '' });
    await expect(bench.job().gather([])).rejects.toThrow(message);
  });
});

describe('schemas', () => {
  const properties = {
    text: { enum: ['bug', 'wish'] },
    error: { type: 'string', maxLength: 3 },
    tags: { type: 'array' },
  };
  const schema = { type: 'object', properties, required: ['text'] };

  test('fields go beside the cells, under other names where they clash', async () => {
    const bench = tickets({ schema, output: 'out.jsonl' }, 'id,text\n1,a\n2,b\n');
    await bench.night(({ user }) =>
      user.endsWith('a') ? { text: 'Bug', error: null, tags: ['x'] } : { text: 'wish', error: 'no' },
    );
    expect(bench.lines('out.jsonl')).toEqual([
      { id: '1', text: 'a', text_2: 'bug', tags: ['x'] },
      { id: '2', text: 'b', text_2: 'wish', error_2: 'no' },
    ]);
  });

  test("an answer that breaks the schema is tried three times, and is then the row's error", async () => {
    const bench = tickets({ schema }, 'id,text\n1,a\n');
    const { requests, failed } = await bench.night(() => ({ text: 'bug', error: 'too long' }));
    expect([requests.length, failed[0].reason]).toEqual([3, 'malformed']);
    expect(bench.rows('out/sorted.csv')[1]).toMatch(/^1\|a\|\|\|\|malformed: .*error must NOT have more than 3/);
  });

  test("an answer is turned back from the provider's form of the schema", async () => {
    const list = { type: 'array', items: { $ref: '#/$defs/tag' }, $defs: { tag: { type: 'object' } } };
    const bench = tickets({ schema: list }, 'id,text\n1,a\n');
    await bench.night(() => ({ value: ['{"x": 1}'] }));
    expect(bench.rows('out/sorted.csv')).toEqual(['id|text|answer|error', '1|a|[{"x":1}]|']);
  });
});

test('a files job sends redacted text, follows no link and never reads its own output', async () => {
  const outside = scratchFolder();
  writeFiles(outside, { 'private.md': 'Private' });
  const token = ['ghp', 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7bC0eF3hJ6'].join('_');
  const bench = ownBench(
    { files: ['docs/**'], exclude: ['docs/drafts'], prompt: '{path}: {content}', output: 'docs/index.md' },
    {
      'docs/a.md': `Use ${token}\r\n`,
      'docs/empty.md': '\n',
      'docs/logo.png': Buffer.from([0x89, 0, 0, 1, 2, 0xff, 0, 3]),
      'docs/link.md': { link: join(outside, 'private.md') },
      'docs/linked': { link: outside },
      'docs/drafts/b.md': 'Draft',
    },
  );
  expect(asked(await bench.night(() => 'A | <b>'))).toEqual(['docs/a.md: Use [REDACTED]\n']);
  expect(bench.notes.map(({ reason }) => reason)).toEqual(['excluded', 'empty', 'symlink', 'symlink', 'binary']);
  expect(bench.read('docs/index.md')).toBe(
    '| path | answer | error |\n| --- | --- | --- |\n| docs/a.md | A \\| &lt;b> |  |\n',
  );
  expect(asked(await bench.night(shout))).toEqual([]);
  expect(asked(await bench.night(shout, { files: ['docs/linked/*.md'] }))).toEqual([]);
});

test('the output is proposed in a pull request, but not that of a trial', async () => {
  const repository = createRepository();
  repository.commit({ 'tickets.csv': TICKETS });
  const bench = ownBench({ ...PLAIN, 'pull-request': true }, {}, repository.root);
  await bench.night(shout, {}, { limit: 1 });
  expect(bench.records.proposals.open).toEqual([]);
  await bench.night(shout);
  const content = Buffer.from(bench.read('out/sorted.csv')).toString('base64');
  expect(bench.records.proposals.open).toMatchObject([{ path: 'out/sorted.csv', change: { content } }]);
  await expect(bench.night(shout, { output: '.github/out.csv' })).rejects.toThrow(/\.github/);
});
