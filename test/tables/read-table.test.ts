import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDelimited } from '../../src/tables/delimited.js';
import { findFiles } from '../../src/tables/find-files.js';
import { formatTable } from '../../src/tables/format.js';
import { parseJsonTable } from '../../src/tables/json-table.js';
import { readTable } from '../../src/tables/read-table.js';
import { cellOf, PLAIN_DIALECT } from '../../src/tables/table.js';
import { scratchFolder, writeFiles } from '../support/git.js';

async function read(content: string | Buffer, options = {}, name = 't.csv') {
  const folder = scratchFolder();
  writeFiles(folder, { [name]: content });
  const { columns, rows } = await readTable(folder, [name], { wanted: [], warn() {}, ...options });
  return [columns, ...rows];
}

const CLEAN = 'id,price,text\n007,"1,50",Größe\n2,3,"Refund, please"\n';
const CELLS = [
  ['id', 'price', 'text'],
  ['007', '1,50', 'Größe'],
  ['2', '3', 'Refund, please'],
];
const joined = (delimiter: string, newline = '\n') => CELLS.map((row) => row.join(delimiter) + newline).join('');

describe.each([[[]], [['TEXT']]])('with %j named by the job', (wanted) => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'byte-order mark': `\ufeff${CLEAN}`,
      'semicolons and decimal commas': joined(';', '\r\n'),
      'bars and old Mac line ends': joined('|', '\r'),
      'Windows-1252': Buffer.from(CLEAN, 'latin1'),
      'UTF-16 with tabs': Buffer.from(`\ufeff${joined('\t')}`, 'utf16le'),
      'a sep= line': `sep=~\n${joined('~')}`,
      'a title': `Tickets for May\n${CLEAN}`,
      'a title with a comma': `Tickets, May\n\n${CLEAN}`,
      'a title that names a column': `Text,,\n,,\n${CLEAN},,\n\n`,
      'spaces in the header': CLEAN.replace('id,price,text', ' id , price,text\u00a0'),
      'spaces after commas': 'id, price, text\n007, "1,50", Größe\n2, 3, "Refund, please"\n',
      'empty columns around it': joined(';').replace(/^.+$/gm, ';$&;;'),
      'spaces around quotes': 'id ,price ,text\n007,"1,50" ,Größe\n2,3, "Refund, please" \n',
      'two exports joined': CLEAN.replace('2,3', '\ufeffID,price,text\n2,3'),
      'lines saved back as one cell': 'id,price,text\n"007,""1,50"",Größe"\n"2,3,""Refund, please"""\n',
      'digits pinned for Excel': CLEAN.replace('007', '="007"'),
      "a database shell's ruler and count": `${joined('|').replace('\n', '\n---+-----+----\n')}(2 rows)\n`,
      Markdown: joined('|').replace('\n', '\n---|---:|:---\n').replace(/^.+$/gm, '|$&|'),
      "PowerShell's type line": `#TYPE System.Management.Automation.PSCustomObject\n${CLEAN}`,
      "MySQL's box": `+--+\n${joined('|').replace(/^.+$/gm, '|$&|').replace('\n', '\n+----+\n')}+--+\n`,
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'mixed line ends and Ctrl-Z': `${CLEAN.replace('\n', '\r\n')}\u001a`,
    }),
  )('reads %s', async (_, content) => {
    expect(await read(content, { wanted })).toEqual(CELLS);
  });
});

test('one column keeps its commas', async () => {
  expect(await read('text\nRefund, please\nHi, there\n', { wanted: ['text'] })).toEqual([
    ['text'],
    ['Refund, please'],
    ['Hi, there'],
  ]);
});

test('short rows, unnamed columns and stray quotes are kept', async () => {
  expect(await read(',a,b\n0,5" disk\n1,"Hi" there,x\n', { wanted: ['a'] })).toEqual([
    ['column_1', 'a', 'b'],
    ['0', '5" disk', ''],
    ['1', '"Hi" there', 'x'],
  ]);
});

test('a quote may be escaped with a backslash, and a backslash is otherwise text', async () => {
  expect((await read('a,b\n1,"Say \\"no\\", twice"\n'))[1]).toEqual(['1', 'Say "no", twice']);
  expect((await read('a,b\n1,"C:\\temp\\"\n'))[1]).toEqual(['1', 'C:\\temp\\']);
});

test('a stray byte in UTF-8 is pointed out', async () => {
  const warnings: string[] = [];
  await read(Buffer.concat([Buffer.from(CLEAN), Buffer.from('3,4,é', 'latin1')]), {
    warn: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringContaining('t.csv, line 4: a byte is not UTF-8')]);
});

test('a row with too few cells is pointed out', async () => {
  const warnings: string[] = [];
  await read(`${CLEAN}\nMade by the help desk\n`, { warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([
    expect.stringContaining('t.csv, line 5: this row has 1 cell, but the header on line 1 has 3'),
  ]);
});

test.each([
  ['a;1,50\nb;1.002,25\nSumme;1.003,75 €', 2, 'is left out'],
  ['a;$1,200.33\nb;-$0.33\nc;\n;\nGrand Total:;$1,200.01\n;', 3, 'is left out'],
  ['a;x\nb;y\nTOTAL;2 tickets', 2, 'is left out'],
  ['a;x\nb;y\nTotal: 2', 2, 'is left out'],
  ['a;5\nb;7\nTotal;13', 3, 'is taken for a row'],
  ['a;x\nb;y\nTotal;', 3, 'is taken for a row'],
  ['1;x\n2;y\nTotal: 2', 2, 'is left out'],
  ['a;1\nb;1\nTotal;2', 2, 'is left out'],
  ['Name;1\nPrice;2\nTotal;3', 3, 'is taken for a row'],
  ['a;0\nb;1\nc;2\nd;3\nsum;4', 5, 'is taken for a row'],
  ['Shell;300\nBP;200\nTotal;2', 3, 'is taken for a row'],
  ['Milk;1.20\nBread;0.80\nTotal 2%;3.10', 3, 'is taken for a row'],
  ['a;5\nTotal;5', 2, 'is taken for a row'],
  ['a;5\nb;7\nTotal Recall;12', 3, undefined],
  ['a;x\nb;y\nTotal;The sum is wrong', 3, undefined],
  ['a;5\nTotal;5\nb;10', 3, undefined],
])('a line of totals is left out only if it adds up: %j', async (body, kept, warning) => {
  const warnings: string[] = [];
  const [, ...rows] = await read(`name;value\n${body}\n`, { wanted: ['name'], warn: (text) => warnings.push(text) });
  expect([rows.length, warnings]).toEqual([kept, warning ? [expect.stringContaining(warning)] : []]);
});

test('options settle what is ambiguous', async () => {
  expect(await read('a;b,c\n1;2,5\n', { delimiter: ';' })).toEqual([
    ['a', 'b,c'],
    ['1', '2,5'],
  ]);
  expect(await read('made,today\na,b\n1,2\n', { headerLine: 2 })).toEqual([
    ['a', 'b'],
    ['1', '2'],
  ]);
  expect(await read(Buffer.from([0x61, 10, 0xc4]), { encoding: 'windows-1251' })).toEqual([['a'], ['Д']]);
});

test.each([
  ['a;b,c\n1;2,5\n', /line 1: the separator could be "," or ";"/],
  ['a,b\n1,2,3\n4,5,6\n', /line 1: this could be a title or the header/],
  ['text\nRefund, please\nHi, there\n', /line 1: this could be a title or the header/],
  ['Title\n\na,b\n"x\ny",2\n1,2\n3,4\n1,2,3\n', /line 8: this row has 3 cells, but the header on line 3 has 2/],
  ['a,b\n1,2\n3,"open\n4,5\n', /line 3: a cell opens a quote/],
  ['a\tb\n1\t2\n3\t"open\n4\t"again\n5\t6\n', /line 3: a cell opens a quote/],
  ['\n,,\n', /the table is empty/],
  [Buffer.from('504b030414000600', 'hex'), /workbook/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /workbook/],
  ['<?xml version="1.0"?>\n<Workbook/>', /XML workbook/],
  ['version https://git-lfs.github.com/spec/v1\n', /LFS/],
])('%j is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('what is past a limit is refused', async () => {
  await expect(read(`a\n${'1\n'.repeat(2_000_002)}`)).rejects.toThrow(/limit of 2,000,000 rows/);
  await expect(read(`a,b\n1,2\n1,${'x'.repeat(1_000_001)}\n`)).rejects.toThrow(/line 3: a cell is longer/);
  await expect(read(`{"a":${'['.repeat(100_000)}`, {}, 't.jsonl')).rejects.toThrow(/line 1: .*64 levels/);
});

describe('JSON', () => {
  const ROWS = [
    '{"id": 12345678901234567890, "text": "a"}',
    '{"Text ": "b", "id": 1.50, "__proto__": {"x": [1, " "]}}',
  ];

  test.each([
    ['t.jsonl', `${ROWS.join('\r\n\r\n')}\n{}\n`],
    ['t.json', ROWS.join('\n')],
    ['t.txt', `[\n${ROWS.join(',\n')}\n]`],
    ['t.json', `{"count": 2, "tags": ["x"], "rows": [${ROWS.join(',')}]}`],
  ])('%s keeps numbers as written (%#)', async (name, content) => {
    expect(await read(content, {}, name)).toEqual([
      ['id', 'text', '__proto__'],
      [{ json: '12345678901234567890' }, 'a'],
      [{ json: '1.50' }, 'b', { json: '{"x":[1," "]}' }],
    ]);
  });

  describe.each([[[]], [['text']]])('with %j named by the job', (wanted) => {
    const [a, b] = ['{"id": "1", "text": "a"}', '{"id": "2", "text": "b"}'];
    test.each(
      Object.entries({
        'pages, one after another': `[${a}][${b}]`,
        'a list deep in a reply': `{"data": {"tickets": {"nodes": [${a}, ${b}]}}, "meta": {"page": 1}}`,
        'a list of lists': '[["id", "text"], ["1", "a"], ["2", "b"]]',
        'a range of a sheet': '{"range": "A1:B3", "values": [["id", "text"], ["1", "a"], ["2", "b"]]}',
        'columns and data': '{"columns": ["id", "text"], "index": [0, 1], "data": [["1", "a"], ["2", "b"]]}',
        'a list for each column': '{"id": ["1", "2"], "text": ["a", "b"]}',
        'an object for each column': '{"id": {"0": "1", "1": "2"}, "text": {"0": "a", "1": "b"}}',
        'numbered rows': `{"0": ${a}, "1": ${b}}`,
      }),
    )('reads %s', async (_, content) => {
      expect(await read(content, { wanted }, 't.json')).toEqual([
        ['id', 'text'],
        ['1', 'a'],
        ['2', 'b'],
      ]);
    });
  });

  test("the job's columns choose among readings, and rows keep their keys", async () => {
    const rows = (content) => read(content, { wanted: ['text'] }, 't.json');
    expect(await rows('{"users": [{"name": "x"}], "tickets": [{"text": "a"}]}')).toEqual([['text'], ['a']]);
    expect(await rows('{"text": "a", "tags": [{"n": 1}]}')).toEqual([
      ['text', 'tags'],
      ['a', { json: '[{"n":1}]' }],
    ]);
    expect(await rows('{"T-1": {"text": "a"}}')).toEqual([
      ['key', 'text'],
      ['T-1', 'a'],
    ]);
  });

  test.each([
    ['{"a": 1}\n{"a": 2\n{"a": 3}', /line 2: .*not valid JSON/],
    ['[{"a": 1},\n5]', /line 2: each row should be a JSON object/],
    ['[{"a": 1},\n{"a": 2}', /never closed/],
    ['{"a": 1}\n{"a": NaN, "b": "it\'s"}', /line 2: .*missing value as null/],
    ['\n', /the file is empty/],
    ["[{'a': 1}]", /double quotes/],
    ['// Tickets\n[{"a": 1}]', /line 1: .*no comments/],
    ['[[1, 2],\n[3, 4]]', /line 1: this list should name the columns/],
    ['[["a"],\n[3, 4]]', /line 2: this row has more cells/],
    ['{"a": [{}], "b": [{}]}', /any of "a", "b"/],
  ])('%j is refused with its cause', async (content, message) => {
    await expect(read(content, {}, 't.json')).rejects.toThrow(message);
  });
});

test('a glob joins files by column name, in natural order, and a name with brackets is a name', async () => {
  const folder = scratchFolder();
  writeFiles(folder, { 't10.csv': 'B;a;c\n4;3;5\n', 't2.csv': 'a,b\n1,2\n', 'out.csv': '', 'x/[a] (1).csv': '' });
  const paths = await findFiles(folder, ['*.csv'], ['out.csv']);
  expect(await readTable(folder, paths, { wanted: [], warn() {} })).toMatchObject({
    columns: ['a', 'b', 'c'],
    rows: [
      ['1', '2'],
      ['3', '4', '5'],
    ],
  });
  expect(await findFiles(folder, ['x/[a] (1).csv'], [])).toEqual(['x/[a] (1).csv']);
});

describe('what is written reads back', () => {
  const columns = ['id', 'a', 'b'];
  const written = (name, rows, dialect = PLAIN_DIALECT) => [...formatTable(name, { columns, rows, dialect })].join('');

  test('as a delimited file', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;|"\n\r\té=') }).map((text) => `x${text}`);
    const property = fc.property(
      fc.array(fc.tuple(cell, cell, cell)),
      fc.constantFrom(...',;\t|'),
      (rows, delimiter) => {
        const text = written('o.csv', rows, { ...PLAIN_DIALECT, delimiter });
        expect(parseDelimited(text, 'o.csv', { wanted: ['a'], warn: expect.fail })).toMatchObject({
          columns,
          rows,
          dialect: { delimiter },
        });
      },
    );
    fc.assert(property, { seed: 6 });
  });

  test.each(['o.jsonl', 'o.json'])('as %s', (name) => {
    const cell = fc.jsonValue({ maxDepth: 3 }).map(cellOf);
    const property = fc.property(fc.array(fc.tuple(fc.constant('x'), cell, cell)), (rows) => {
      expect(parseJsonTable(written(name, rows), name).rows).toEqual(rows);
    });
    fc.assert(property, { seed: 6 });
  });
});
