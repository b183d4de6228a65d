// Builds dist/. With --no-types it leaves out the declarations, which only the library's users need.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { ROOT } from './install.mjs';
import { bundleLibrary } from './library.mjs';
import { licenseNotices } from './notices.mjs';
import { bundlePrograms } from './programs.mjs';

const GRAMMARS = ['typescript', 'tsx', 'javascript', 'python', 'go', 'rust', 'java', 'c-sharp', 'ruby', 'php', 'cpp'];

const COMMON = { absWorkingDir: ROOT, bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning' };

async function bundle() {
  const inputs = await Promise.all([bundleLibrary(COMMON), bundlePrograms(COMMON)]);
  const bundled = [...inputs.flat(), 'node_modules/@vscode/tree-sitter-wasm/wasm'];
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
  // The same files, read as CommonJS, name the SDKs' CommonJS types.
  await cp('dist/types', 'dist/cjs', { recursive: true });
}

process.chdir(ROOT);
await rm('dist', { recursive: true, force: true });
const steps = [bundle, copyGrammars];
if (!process.argv.includes('--no-types')) steps.push(emitDeclarations);
const failure = (await Promise.allSettled(steps.map((step) => step()))).find(({ status }) => status === 'rejected');
if (failure) {
  // The launcher would take what is left for a whole build.
  await rm('dist', { recursive: true, force: true });
  console.error(failure.reason.message);
  process.exitCode = 1;
}
