import { isObject, parseJson } from '../../basics/json.js';
import { nameGiver } from '../../tables/columns.js';
import { formatTable } from '../../tables/format.js';
import { type Cell, cellOf, type Table } from '../../tables/table.js';
import { NOT_ASKED, type OutputFile, type Setup } from './work.js';

/**
 * The output: each row's first `shown` cells, its answer's fields, and `error`. There is one hash for each row that
 * is written. Fields that turn up beyond the expected `fields` get columns too.
 */
export function answerTable(
  { sheet, output }: Setup,
  { columns, rows, dialect, shown }: Table & { shown: number },
  hashes: string[],
  fields: string[],
): OutputFile {
  const found = new Set(fields);
  for (const hash of hashes)
    for (const field of Object.keys(fieldsIn(sheet.answers[sheet.recipe + hash]))) found.add(field);
  const names = found.size > 0 ? [...found] : ['answer'];
  const own = columns.slice(0, shown);
  const free = nameGiver(own);
  const errorColumn = free('error');

  function* lines(): Iterable<Cell[]> {
    for (const [index, hash] of hashes.entries()) {
      const key = sheet.recipe + hash;
      const answer = sheet.answers[key];
      const values = fieldsIn(answer);
      yield [
        ...own.map((_, column) => rows[index]?.[column]),
        ...names.map((name) => (Object.hasOwn(values, name) ? cellOf(values[name]) : undefined)),
        answer === undefined ? (sheet.errors[key] ?? NOT_ASKED) : undefined,
      ];
    }
  }
  const table = { columns: [...own, ...names.map(free), errorColumn], rows: lines(), dialect };
  return { path: output, pieces: formatTable(output, table) };
}

function fieldsIn(answer: string | undefined): Record<string, unknown> {
  const value = answer === undefined ? null : parseJson(answer);
  if (value === null) return {};
  return isObject(value) ? value : { answer: value };
}
