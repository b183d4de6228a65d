import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, OffpeakError } from '../../basics/errors.js';
import { isObject } from '../../basics/json.js';
import { arranged, columnPlacer } from '../../tables/columns.js';
import { type Cell, cellOf, LIMITS, PLAIN_DIALECT, pastLimit } from '../../tables/table.js';
import type { JobDefinition } from './define-job.js';
import type { Input } from './input.js';
import type { Setup } from './work.js';

export type Definition = JobDefinition<unknown>;

const INSTALL =
  'Install what it imports in its own folder or one above, before both the submit and the collect. A global install does not count: for offpeak and zod, run "npm install path/to/offpeak-*.tgz zod" there, with the tarball that "npm pack" makes in a clone of Offpeak.';

/** The module's default export. A plain function will do, so that a module needs no import. */
export async function loadDefinition(setup: Setup): Promise<Definition> {
  const exported = setup.settings.definition ?? (await importDefault(setup));
  const definition = typeof exported === 'function' ? { run: exported } : exported;
  if (isDefinition(definition)) return definition;
  throw badModule(setup, 'its default export should be a job: export default defineJob(async (row, { ask }) => …).');
}

function isDefinition(value: unknown): value is Definition {
  return isObject(value) && typeof value.run === 'function' && ['undefined', 'function'].includes(typeof value.items);
}

async function importDefault(setup: Setup): Promise<unknown> {
  const path = resolve(setup.context.cwd, setup.settings.module ?? '');
  if (!existsSync(path)) throw badModule(setup, `no such file in ${setup.context.cwd}. Any answers so far are kept.`);
  try {
    const { default: exported } = await import(pathToFileURL(path).href);
    // CommonJS that was compiled from `export default`.
    return isObject(exported) && 'default' in exported ? exported.default : exported;
  } catch (cause) {
    throw badModule(setup, `it could not be loaded (${messageOf(cause)}).${remedyFor(cause)}`, cause);
  }
}

function remedyFor(cause: unknown): string {
  const code = isObject(cause) ? String(cause.code) : '';
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION') return ' Compile it to JavaScript first.';
  return code.endsWith('MODULE_NOT_FOUND') ? ` ${INSTALL}` : '';
}

/** A module's own items, and the same as rows for the output. */
export async function loadItems(definition: Definition, setup: Setup): Promise<{ items: unknown[]; input: Input }> {
  const { name, id } = setup.settings;
  const items: unknown[] = [];
  const columns: string[] = [];
  const rows: Cell[][] = [];
  const place = columnPlacer(columns);
  try {
    for await (const item of (await definition.items?.()) ?? []) {
      const fields = isObject(item) ? item : { item };
      rows.push(arranged(Object.values(fields).map(cellOf), place(Object.keys(fields))));
      if (items.push(item) > LIMITS.rows) break;
    }
  } catch (cause) {
    throw badModule(setup, `its items could not be listed (${messageOf(cause)}). Any answers so far are kept.`, cause);
  }
  if (items.length > LIMITS.rows) throw pastLimit('rows', setup.settings.module ?? name);
  function nameOf(row: number): string {
    const item = items[row];
    return id !== undefined && isObject(item) && item[id] !== undefined
      ? `${name} #${item[id]}`
      : `${name} item ${row + 1}`;
  }
  return { items, input: { columns, rows, dialect: PLAIN_DIALECT, shown: columns.length, nameOf } };
}

/** `job.mjs:12`: the line of the module that threw, or that called what did. */
export function placeOf(error: unknown, { settings: { module }, context }: Setup): string | undefined {
  if (module === undefined) return undefined;
  const given = resolve(context.cwd, module);
  const path = existsSync(given) ? realpathSync(given) : given;
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  // A stack names an ES module by its URL, and a CommonJS one by its path.
  const [line] = [pathToFileURL(path).href, path].flatMap(
    (name) => /^\d+/.exec(stack.split(`${name}:`)[1] ?? '') ?? [],
  );
  return line === undefined ? module : `${module}:${line}`;
}

export function badModule(setup: Setup, problem: string, cause?: unknown): OffpeakError {
  const place = placeOf(cause, setup) ?? 'The definition';
  return new OffpeakError('bad-module', `${place} (job "${setup.settings.name}"): ${problem}`);
}
