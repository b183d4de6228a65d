// Bundles the CLI and the Action, which hold all that they need and run with no node_modules.
//
// Most runs are short, so they are built to start fast. Each is one CommonJS file, which spares Node the fifty
// files of a split ES bundle. A package that the source imports late gets a file of its own, read only when needed.
import { writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

const OUT = 'dist/bin';
/** Nearly every run of the Action needs these. */
const NEVER_LATE = /^(?:node:|@actions\/github\/|simple-git$)/;
// The alias avoids a clash with packages that import `createRequire` themselves.
export const REQUIRE =
  "import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);";

/** Points each late import of a package at its own file, and notes the package in `late`. */
function separateLatePackages(late) {
  function resolve({ kind, path, importer }) {
    if (kind !== 'dynamic-import' || NEVER_LATE.test(path) || importer.includes('node_modules')) return undefined;
    const name = path.replace(/^@/, '').replace(/\W/g, '-');
    late[name] = path;
    return { path: `./${name}.mjs`, external: true };
  }
  return { name: 'late-packages', setup: ({ onResolve }) => onResolve({ filter: /^[^.]/ }, resolve) };
}

/** Returns the files that went into the bundles. */
export async function bundlePrograms(common) {
  const options = { ...common, outdir: OUT, minify: true, lineLimit: 200, legalComments: 'none', metafile: true };
  const lateUndici = { alias: { undici: './scripts/late-undici.cjs' }, external: ['./undici.js'] };
  const late = {};
  const programs = await build({
    ...options,
    ...lateUndici,
    entryPoints: { offpeak: 'src/cli/main.ts', action: 'src/action/main.ts' },
    format: 'cjs',
    define: { 'import.meta.url': '__url' },
    banner: { js: "'use strict'; const __url = require('node:url').pathToFileURL(__filename).href;" },
    plugins: [separateLatePackages(late)],
  });
  const packages = await build({
    ...options,
    ...lateUndici,
    entryPoints: late,
    format: 'esm',
    splitting: true,
    outExtension: { '.js': '.mjs' },
    banner: { js: REQUIRE },
  });
  const undici = await build({ ...options, entryPoints: { undici: 'undici' }, format: 'cjs' });
  await writeFile(`${OUT}/package.json`, '{ "type": "commonjs" }\n');
  return [programs, packages, undici].flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
