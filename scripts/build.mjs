// Builds dist/. With --no-types it leaves out the declarations, which only the library's users need.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './install.mjs';
import { licenseNotices } from './notices.mjs';

const GRAMMARS = ['typescript', 'tsx', 'javascript', 'python', 'go', 'rust', 'java', 'c-sharp', 'ruby', 'php', 'cpp'];

// Splitting keeps what is imported late in files of its own, so a run parses only what it uses.
const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
};

/** Packages stay outside, so a program and Offpeak share one copy of each SDK. */
function buildLibrary() {
  const entries = { index: 'src/index.ts', openai: 'src/clients/openai.ts', anthropic: 'src/clients/anthropic.ts' };
  const entryPoints = Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path)));
  return build({ ...COMMON, entryPoints, packages: 'external', outdir: 'dist/lib' });
}

/** The CLI and the Action hold all that they need, and run with no node_modules. */
async function buildPrograms() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: { offpeak: 'src/cli/main.ts', action: 'src/action/main.ts' },
    outdir: 'dist/bin',
    // Bundled CommonJS packages call `require`. The alias avoids a clash with those that import `createRequire`.
    banner: {
      js: "import { createRequire as __require_from } from 'node:module'; const require = __require_from(import.meta.url);",
    },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
  });
  const bundled = [...Object.keys(metafile.inputs), 'node_modules/@vscode/tree-sitter-wasm/wasm'];
  await writeFile('dist/THIRD-PARTY-NOTICES.txt', await licenseNotices(bundled));
}

async function copyGrammars() {
  await mkdir('dist/grammars', { recursive: true });
  const files = GRAMMARS.map((name) => `@vscode/tree-sitter-wasm/wasm/tree-sitter-${name}.wasm`);
  for (const file of [...files, 'web-tree-sitter/web-tree-sitter.wasm']) {
    await copyFile(`node_modules/${file}`, `dist/grammars/${basename(file)}`);
  }
}

/** Types are checked by `npm run typecheck`, so that a type error never stands between anyone and a build. */
async function emitDeclarations() {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'scripts/tsconfig.declarations.json'];
  const [code] = await once(spawn(process.execPath, tsc, { stdio: ['ignore', 2, 2] }), 'exit');
  if (code !== 0 && !existsSync('dist/types/index.d.ts')) throw new Error('tsc wrote no declarations.');
}

process.chdir(ROOT);
await rm('dist', { recursive: true, force: true });
const steps = [buildLibrary, buildPrograms, copyGrammars];
if (!process.argv.includes('--no-types')) steps.push(emitDeclarations);
const failure = (await Promise.allSettled(steps.map((step) => step()))).find(({ status }) => status === 'rejected');
if (failure) {
  // The launcher would take what is left for a whole build.
  await rm('dist', { recursive: true, force: true });
  console.error(failure.reason.message);
  process.exitCode = 1;
}
