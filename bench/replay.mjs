// node bench/replay.mjs [clone] [--days 30] [--finding-rate 0.2] [--model ID] [--out FILE]
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// The replay drives the review job from its source, which Node 20 cannot run as it is.
const bundle = new URL('../node_modules/.cache/offpeak/replay.mjs', import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL('replay/main.ts', import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
await import(bundle.href);
