import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatTable } from '../../src/tables/format.js';
import { PLAIN_DIALECT } from '../../src/tables/table.js';
import { writeWhole } from '../../src/tables/write-file.js';
import { scratchFolder } from '../support/git.js';

const format = (name: string, cells: string[], dialect = { ...PLAIN_DIALECT, delimiter: ';' }) =>
  [...formatTable(name, { columns: cells.map(() => 'c'), rows: [cells], dialect })].join('');
const cell = (name: string, text: string) => format(name, [text]).split('\n').at(-2);

test.each(['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '- a list', '＝1'])('%j cannot run as a formula', (text) => {
  expect(cell('o.csv', text)).toBe(`'${text}`);
});

test.each(['-5', '+44 20 7946', '-1.234,50', '-1e-5', '-5%', '-$5.00', '-', '007', 'a=b'])(
  '%j is untouched',
  (text) => {
    expect(cell('o.csv', text)).toBe(text);
  },
);

test('a formula after another separator stays inside its cell', () => {
  expect(cell('o.csv', 'a,=1+1')).toBe('"a,=1+1"');
});

test("a delimited output follows its input's dialect, but a .tsv has tabs", () => {
  const dialect = { delimiter: ';', newline: '\r\n', bom: true };
  expect(format('o.csv', ['1,5', 'a;b'], dialect)).toBe('\ufeffc;c\r\n1,5;"a;b"\r\n');
  expect(format('o.TSV', ['1,5', 'a;b'], dialect)).toBe('\ufeffc\tc\r\n1,5\ta;b\r\n');
});

test('columns of one name get keys of their own in JSON Lines', () => {
  expect(format('o.jsonl', ['1', '=2'])).toBe('{"c":"1","c_2":"=2"}\n');
});

test('Markdown shows a cell as text', () => {
  expect(cell('o.md', '![x](y) <img>\n_a_b|\\')).toBe('| !\\[x\\](y) &lt;img><br>\\_a_b\\|\\\\ |');
});

test('a write that fails half way leaves the old file and no draft', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'o.csv');
  await writeWhole(path, ['old']);
  function* broken() {
    yield 'x'.repeat(1 << 20);
    throw new Error('Oops');
  }
  await expect(writeWhole(path, broken())).rejects.toThrow('Oops');
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['o.csv'], 'old']);
});
