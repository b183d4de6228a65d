import { arranged, columnPlacer } from './columns.js';
import { documentRecords } from './json-shapes.js';
import { compact, recordsOf, stringOf } from './json-text.js';
import { badInput, type Cell, isBlank, LIMITS, PLAIN_DIALECT, pastLimit, type Table } from './table.js';

/** Reads JSON or JSON Lines. The columns are all the rows' keys, in the order in which they first appear. */
export function parseJsonTable(text: string, path: string, wanted: string[] = []): Table {
  if (/\.json$/i.test(path) && isBlank(text))
    throw badInput(path, undefined, 'the file is empty. For no rows, write [].');
  const columns: string[] = [];
  const rows: Cell[][] = [];
  const place = columnPlacer(columns);
  const records = /\.(jsonl|ndjson)$/i.test(path) ? recordsOf(text, path) : documentRecords(text, path, wanted);
  for (const { members, line } of records) {
    if (members.size > LIMITS.columns) throw pastLimit('columns', path, line());
    const sources = [...members.values()];
    if (sources.some((source) => source.length > LIMITS.cell)) throw pastLimit('cell', path, line());
    const cells = sources.map((source) => (source.startsWith('"') ? stringOf(source) : { json: compact(source) }));
    const places = place([...members.keys()]);
    if (columns.length > LIMITS.columns) throw pastLimit('columns', path, line());
    if (members.size > 0) rows.push(arranged(cells, places));
  }
  return { columns, rows, dialect: PLAIN_DIALECT };
}
