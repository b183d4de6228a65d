import { arranged, columnPlacer } from './columns.js';
import { parseDelimited } from './delimited.js';
import { parseJsonTable } from './json-table.js';
import type { LayoutHints } from './layout.js';
import { badInput, isBlank, LIMITS, PLAIN_DIALECT, pastLimit, type Table } from './table.js';
import { readTextFile, type TextOptions } from './text-file.js';

/** The rows of one or more files, one after another. */
export interface JoinedTable extends Table {
  files: { path: string; columns: string[]; firstRow: number }[];
}

/** Reads the files as one table. Columns are matched by name, and the dialect is the first file's. */
export async function readTable(
  cwd: string,
  paths: string[],
  options: LayoutHints & TextOptions,
): Promise<JoinedTable> {
  const joined: JoinedTable = { columns: [], rows: [], dialect: PLAIN_DIALECT, files: [] };
  const place = columnPlacer(joined.columns);
  let size = 0;
  for (const path of paths) {
    const { text, marked } = await readTextFile(cwd, path, options);
    size += text.length;
    if (size > LIMITS.bytes) throw pastLimit('bytes', path);
    // An export for a day with nothing to export should not stop the other days.
    if (paths.length > 1 && isBlank(text)) {
      options.warn(`${path} is empty, and is left out.`);
      continue;
    }
    const { columns, rows, dialect } = parseTable(text, path, options);
    if (joined.rows.length + rows.length > LIMITS.rows) throw pastLimit('rows', path);
    if (joined.files.length === 0) joined.dialect = { ...dialect, bom: marked };
    joined.files.push({ path, columns, firstRow: joined.rows.length });
    const places = place(columns);
    for (const row of rows) joined.rows.push(arranged(row, places));
  }
  return joined;
}

function parseTable(text: string, path: string, hints: LayoutHints & TextOptions): Table {
  const start = text.slice(0, 1000).trimStart();
  if (/\.(json|jsonl|ndjson)$/i.test(path) || /^(\[\s*)?\{\s*"[^"]*"\s*:/.test(start))
    return parseJsonTable(text, path, hints.wanted);
  if (/^<(\?xml|!doctype|html|table)/i.test(start)) {
    throw badInput(path, 1, 'this is a web page or an XML workbook. Save the sheet as CSV (UTF-8).');
  }
  return parseDelimited(text, path, hints);
}
