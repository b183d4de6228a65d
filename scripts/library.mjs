// Bundles the library. The SDKs stay outside, so that a program and Offpeak share one copy of each.
import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { REQUIRE } from './programs.mjs';

const CLIENTS = { openai: 'src/clients/openai.ts', anthropic: 'src/clients/anthropic.ts' };

/** Returns the files that went into the bundles. */
export async function bundleLibrary(common) {
  const { dependencies, peerDependencies } = JSON.parse(await readFile('package.json', 'utf8'));
  const sdks = Object.keys(peerDependencies);
  // What is imported but is no dependency goes inside: such a package asks for Node 22, and would stop a strict install.
  const modules = await build({
    ...common,
    entryPoints: { index: 'src/index.ts', ...CLIENTS },
    external: [...sdks, ...Object.keys(dependencies)],
    format: 'esm',
    splitting: true,
    banner: { js: REQUIRE },
    outdir: 'dist/lib',
    metafile: true,
  });
  // Each SDK has a second copy for `require`, and a client must extend the one that its program has.
  const scripts = await build({
    ...common,
    entryPoints: CLIENTS,
    external: sdks,
    format: 'cjs',
    outdir: 'dist/cjs',
    metafile: true,
  });
  await writeFile('dist/cjs/package.json', '{ "type": "commonjs" }\n');
  return [modules, scripts].flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
